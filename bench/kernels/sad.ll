; ModuleID = 'sad.c'
source_filename = "sad.c"
target datalayout = "e-m:e-p:32:32-i64:64-n32-S128"
target triple = "riscv32-unknown-unknown-elf"

@run.cost = internal global [121 x i16] zeroinitializer, align 2
@window = internal global [324 x i8] zeroinitializer, align 1
@block = internal global [64 x i8] zeroinitializer, align 1

; Function Attrs: nofree noinline norecurse nosync nounwind memory(argmem: readwrite)
define dso_local i32 @motion_search(ptr noalias noundef readonly captures(none) %0, ptr noalias noundef readonly captures(none) %1, i32 noundef %2, i32 noundef %3, ptr noalias noundef writeonly captures(none) %4) local_unnamed_addr #0 {
  %6 = icmp sgt i32 %3, 0
  br i1 %6, label %7, label %13

7:                                                ; preds = %5, %21
  %8 = phi i32 [ %22, %21 ], [ 0, %5 ]
  %9 = phi i32 [ %126, %21 ], [ 0, %5 ]
  %10 = phi i32 [ %125, %21 ], [ 1073741824, %5 ]
  %11 = phi ptr [ %122, %21 ], [ %4, %5 ]
  %12 = shl nsw i32 %8, 8
  br label %15

13:                                               ; preds = %21, %5
  %14 = phi i32 [ 0, %5 ], [ %126, %21 ]
  ret i32 %14

15:                                               ; preds = %7, %120
  %16 = phi i32 [ 0, %7 ], [ %127, %120 ]
  %17 = phi i32 [ %9, %7 ], [ %126, %120 ]
  %18 = phi i32 [ %10, %7 ], [ %125, %120 ]
  %19 = phi ptr [ %11, %7 ], [ %122, %120 ]
  %20 = getelementptr i8, ptr %1, i32 %16
  br label %24

21:                                               ; preds = %120
  %22 = add nuw nsw i32 %8, 1
  %23 = icmp eq i32 %22, %3
  br i1 %23, label %13, label %7, !llvm.loop !10

24:                                               ; preds = %15, %24
  %25 = phi i32 [ 0, %15 ], [ %118, %24 ]
  %26 = phi i32 [ 0, %15 ], [ %117, %24 ]
  %27 = shl nuw nsw i32 %25, 3
  %28 = getelementptr inbounds nuw i8, ptr %0, i32 %27
  %29 = add nuw nsw i32 %25, %8
  %30 = mul nsw i32 %29, %2
  %31 = getelementptr i8, ptr %20, i32 %30
  %32 = load i8, ptr %28, align 1, !tbaa !12
  %33 = zext i8 %32 to i32
  %34 = load i8, ptr %31, align 1, !tbaa !12
  %35 = zext i8 %34 to i32
  %36 = icmp ugt i8 %32, %34
  %37 = sub nuw nsw i32 %33, %35
  %38 = sub nuw nsw i32 %35, %33
  %39 = select i1 %36, i32 %37, i32 %38
  %40 = add nsw i32 %39, %26
  %41 = getelementptr inbounds nuw i8, ptr %28, i32 1
  %42 = load i8, ptr %41, align 1, !tbaa !12
  %43 = zext i8 %42 to i32
  %44 = getelementptr i8, ptr %31, i32 1
  %45 = load i8, ptr %44, align 1, !tbaa !12
  %46 = zext i8 %45 to i32
  %47 = icmp ugt i8 %42, %45
  %48 = sub nuw nsw i32 %43, %46
  %49 = sub nuw nsw i32 %46, %43
  %50 = select i1 %47, i32 %48, i32 %49
  %51 = add nsw i32 %50, %40
  %52 = getelementptr inbounds nuw i8, ptr %28, i32 2
  %53 = load i8, ptr %52, align 1, !tbaa !12
  %54 = zext i8 %53 to i32
  %55 = getelementptr i8, ptr %31, i32 2
  %56 = load i8, ptr %55, align 1, !tbaa !12
  %57 = zext i8 %56 to i32
  %58 = icmp ugt i8 %53, %56
  %59 = sub nuw nsw i32 %54, %57
  %60 = sub nuw nsw i32 %57, %54
  %61 = select i1 %58, i32 %59, i32 %60
  %62 = add nsw i32 %61, %51
  %63 = getelementptr inbounds nuw i8, ptr %28, i32 3
  %64 = load i8, ptr %63, align 1, !tbaa !12
  %65 = zext i8 %64 to i32
  %66 = getelementptr i8, ptr %31, i32 3
  %67 = load i8, ptr %66, align 1, !tbaa !12
  %68 = zext i8 %67 to i32
  %69 = icmp ugt i8 %64, %67
  %70 = sub nuw nsw i32 %65, %68
  %71 = sub nuw nsw i32 %68, %65
  %72 = select i1 %69, i32 %70, i32 %71
  %73 = add nsw i32 %72, %62
  %74 = getelementptr inbounds nuw i8, ptr %28, i32 4
  %75 = load i8, ptr %74, align 1, !tbaa !12
  %76 = zext i8 %75 to i32
  %77 = getelementptr i8, ptr %31, i32 4
  %78 = load i8, ptr %77, align 1, !tbaa !12
  %79 = zext i8 %78 to i32
  %80 = icmp ugt i8 %75, %78
  %81 = sub nuw nsw i32 %76, %79
  %82 = sub nuw nsw i32 %79, %76
  %83 = select i1 %80, i32 %81, i32 %82
  %84 = add nsw i32 %83, %73
  %85 = getelementptr inbounds nuw i8, ptr %28, i32 5
  %86 = load i8, ptr %85, align 1, !tbaa !12
  %87 = zext i8 %86 to i32
  %88 = getelementptr i8, ptr %31, i32 5
  %89 = load i8, ptr %88, align 1, !tbaa !12
  %90 = zext i8 %89 to i32
  %91 = icmp ugt i8 %86, %89
  %92 = sub nuw nsw i32 %87, %90
  %93 = sub nuw nsw i32 %90, %87
  %94 = select i1 %91, i32 %92, i32 %93
  %95 = add nsw i32 %94, %84
  %96 = getelementptr inbounds nuw i8, ptr %28, i32 6
  %97 = load i8, ptr %96, align 1, !tbaa !12
  %98 = zext i8 %97 to i32
  %99 = getelementptr i8, ptr %31, i32 6
  %100 = load i8, ptr %99, align 1, !tbaa !12
  %101 = zext i8 %100 to i32
  %102 = icmp ugt i8 %97, %100
  %103 = sub nuw nsw i32 %98, %101
  %104 = sub nuw nsw i32 %101, %98
  %105 = select i1 %102, i32 %103, i32 %104
  %106 = add nsw i32 %105, %95
  %107 = getelementptr inbounds nuw i8, ptr %28, i32 7
  %108 = load i8, ptr %107, align 1, !tbaa !12
  %109 = zext i8 %108 to i32
  %110 = getelementptr i8, ptr %31, i32 7
  %111 = load i8, ptr %110, align 1, !tbaa !12
  %112 = zext i8 %111 to i32
  %113 = icmp ugt i8 %108, %111
  %114 = sub nuw nsw i32 %109, %112
  %115 = sub nuw nsw i32 %112, %109
  %116 = select i1 %113, i32 %114, i32 %115
  %117 = add nsw i32 %116, %106
  %118 = add nuw nsw i32 %25, 1
  %119 = icmp eq i32 %118, 8
  br i1 %119, label %120, label %24, !llvm.loop !13

120:                                              ; preds = %24
  %121 = trunc i32 %117 to i16
  %122 = getelementptr inbounds nuw i8, ptr %19, i32 2
  store i16 %121, ptr %19, align 2, !tbaa !14
  %123 = icmp slt i32 %117, %18
  %124 = add nuw nsw i32 %16, %12
  %125 = tail call i32 @llvm.smin.i32(i32 %117, i32 %18)
  %126 = select i1 %123, i32 %124, i32 %17
  %127 = add nuw nsw i32 %16, 1
  %128 = icmp eq i32 %127, %3
  br i1 %128, label %21, label %15, !llvm.loop !16
}

; Function Attrs: nofree norecurse nosync nounwind memory(readwrite, argmem: none, inaccessiblemem: none, target_mem0: none, target_mem1: none)
define dso_local i32 @run() local_unnamed_addr #1 {
  br label %1

1:                                                ; preds = %0, %1
  %2 = phi i32 [ 0, %0 ], [ %9, %1 ]
  %3 = phi i32 [ 7, %0 ], [ %5, %1 ]
  %4 = mul i32 %3, 1664525
  %5 = add i32 %4, 1013904223
  %6 = lshr i32 %5, 24
  %7 = trunc nuw i32 %6 to i8
  %8 = getelementptr inbounds nuw i8, ptr @window, i32 %2
  store i8 %7, ptr %8, align 1, !tbaa !12
  %9 = add nuw nsw i32 %2, 1
  %10 = icmp eq i32 %9, 324
  br i1 %10, label %13, label %1, !llvm.loop !17

11:                                               ; preds = %13
  %12 = tail call i32 @motion_search(ptr noundef nonnull @block, ptr noundef nonnull @window, i32 noundef 18, i32 noundef 11, ptr noundef nonnull @run.cost) #3
  br label %32

13:                                               ; preds = %1, %13
  %14 = phi i32 [ %29, %13 ], [ 0, %1 ]
  %15 = phi i32 [ %17, %13 ], [ %5, %1 ]
  %16 = mul i32 %15, 1664525
  %17 = add i32 %16, 1013904223
  %18 = lshr i32 %14, 3
  %19 = mul nuw nsw i32 %18, 18
  %20 = and i32 %14, 7
  %21 = getelementptr inbounds nuw i8, ptr @window, i32 %19
  %22 = getelementptr inbounds nuw i8, ptr %21, i32 111
  %23 = getelementptr inbounds nuw i8, ptr %22, i32 %20
  %24 = load i8, ptr %23, align 1, !tbaa !12
  %25 = lshr i32 %17, 29
  %26 = trunc nuw nsw i32 %25 to i8
  %27 = xor i8 %24, %26
  %28 = getelementptr inbounds nuw i8, ptr @block, i32 %14
  store i8 %27, ptr %28, align 1, !tbaa !12
  %29 = add nuw nsw i32 %14, 1
  %30 = icmp eq i32 %29, 64
  br i1 %30, label %11, label %13, !llvm.loop !18

31:                                               ; preds = %32
  ret i32 %39

32:                                               ; preds = %11, %32
  %33 = phi i32 [ 0, %11 ], [ %40, %32 ]
  %34 = phi i32 [ %12, %11 ], [ %39, %32 ]
  %35 = mul i32 %34, 31
  %36 = getelementptr inbounds nuw i16, ptr @run.cost, i32 %33
  %37 = load i16, ptr %36, align 2, !tbaa !14
  %38 = zext i16 %37 to i32
  %39 = add i32 %35, %38
  %40 = add nuw nsw i32 %33, 1
  %41 = icmp eq i32 %40, 121
  br i1 %41, label %31, label %32, !llvm.loop !19
}

; Function Attrs: nocallback nocreateundeforpoison nofree nosync nounwind speculatable willreturn memory(none)
declare i32 @llvm.smin.i32(i32, i32) #2

attributes #0 = { nofree noinline norecurse nosync nounwind memory(argmem: readwrite) "no-builtins" "no-trapping-math"="true" "stack-protector-buffer-size"="8" "target-cpu"="generic-rv32" "target-features"="+32bit,+i,+m,+relax,+zmmul,-a,-b,-c,-d,-e,-experimental-p,-experimental-smpmpmt,-experimental-svukte,-experimental-xrivosvisni,-experimental-xrivosvizip,-experimental-xsfmclic,-experimental-xsfsclic,-experimental-zibi,-experimental-zicfilp,-experimental-zicfiss,-experimental-zvbc32e,-experimental-zvfbfa,-experimental-zvfofp8min,-experimental-zvkgs,-experimental-zvqdotq,-f,-h,-q,-sdext,-sdtrig,-sha,-shcounterenw,-shgatpa,-shlcofideleg,-shtvala,-shvsatpa,-shvstvala,-shvstvecd,-smaia,-smcdeleg,-smcntrpmf,-smcsrind,-smctr,-smdbltrp,-smepmp,-smmpm,-smnpm,-smrnmi,-smstateen,-ssaia,-ssccfg,-ssccptr,-sscofpmf,-sscounterenw,-sscsrind,-ssctr,-ssdbltrp,-ssnpm,-sspm,-ssqosid,-ssstateen,-ssstrict,-sstc,-sstvala,-sstvecd,-ssu64xl,-supm,-svade,-svadu,-svbare,-svinval,-svnapot,-svpbmt,-svvptc,-v,-xandesbfhcvt,-xandesperf,-xandesvbfhcvt,-xandesvdot,-xandesvpackfph,-xandesvsinth,-xandesvsintload,-xcvalu,-xcvbi,-xcvbitmanip,-xcvelw,-xcvmac,-xcvmem,-xcvsimd,-xmipscbop,-xmipscmov,-xmipsexectl,-xmipslsp,-xqccmp,-xqci,-xqcia,-xqciac,-xqcibi,-xqcibm,-xqcicli,-xqcicm,-xqcics,-xqcicsr,-xqciint,-xqciio,-xqcilb,-xqcili,-xqcilia,-xqcilo,-xqcilsm,-xqcisim,-xqcisls,-xqcisync,-xsfcease,-xsfmm128t,-xsfmm16t,-xsfmm32a16f,-xsfmm32a32f,-xsfmm32a8f,-xsfmm32a8i,-xsfmm32t,-xsfmm64a64f,-xsfmm64t,-xsfmmbase,-xsfvcp,-xsfvfbfexp16e,-xsfvfexp16e,-xsfvfexp32e,-xsfvfexpa,-xsfvfexpa64e,-xsfvfnrclipxfqf,-xsfvfwmaccqqq,-xsfvqmaccdod,-xsfvqmaccqoq,-xsifivecdiscarddlone,-xsifivecflushdlone,-xsmtvdot,-xtheadba,-xtheadbb,-xtheadbs,-xtheadcmo,-xtheadcondmov,-xtheadfmemidx,-xtheadmac,-xtheadmemidx,-xtheadmempair,-xtheadsync,-xtheadvdot,-xventanacondops,-xwchc,-za128rs,-za64rs,-zaamo,-zabha,-zacas,-zalasr,-zalrsc,-zama16b,-zawrs,-zba,-zbb,-zbc,-zbkb,-zbkc,-zbkx,-zbs,-zca,-zcb,-zcd,-zce,-zcf,-zclsd,-zcmop,-zcmp,-zcmt,-zdinx,-zfa,-zfbfmin,-zfh,-zfhmin,-zfinx,-zhinx,-zhinxmin,-zic64b,-zicbom,-zicbop,-zicboz,-ziccamoa,-ziccamoc,-ziccif,-zicclsm,-ziccrse,-zicntr,-zicond,-zicsr,-zifencei,-zihintntl,-zihintpause,-zihpm,-zilsd,-zimop,-zk,-zkn,-zknd,-zkne,-zknh,-zkr,-zks,-zksed,-zksh,-zkt,-ztso,-zvbb,-zvbc,-zve32f,-zve32x,-zve64d,-zve64f,-zve64x,-zvfbfmin,-zvfbfwma,-zvfh,-zvfhmin,-zvkb,-zvkg,-zvkn,-zvknc,-zvkned,-zvkng,-zvknha,-zvknhb,-zvks,-zvksc,-zvksed,-zvksg,-zvksh,-zvkt,-zvl1024b,-zvl128b,-zvl16384b,-zvl2048b,-zvl256b,-zvl32768b,-zvl32b,-zvl4096b,-zvl512b,-zvl64b,-zvl65536b,-zvl8192b" }
attributes #1 = { nofree norecurse nosync nounwind memory(readwrite, argmem: none, inaccessiblemem: none, target_mem0: none, target_mem1: none) "no-builtins" "no-trapping-math"="true" "stack-protector-buffer-size"="8" "target-cpu"="generic-rv32" "target-features"="+32bit,+i,+m,+relax,+zmmul,-a,-b,-c,-d,-e,-experimental-p,-experimental-smpmpmt,-experimental-svukte,-experimental-xrivosvisni,-experimental-xrivosvizip,-experimental-xsfmclic,-experimental-xsfsclic,-experimental-zibi,-experimental-zicfilp,-experimental-zicfiss,-experimental-zvbc32e,-experimental-zvfbfa,-experimental-zvfofp8min,-experimental-zvkgs,-experimental-zvqdotq,-f,-h,-q,-sdext,-sdtrig,-sha,-shcounterenw,-shgatpa,-shlcofideleg,-shtvala,-shvsatpa,-shvstvala,-shvstvecd,-smaia,-smcdeleg,-smcntrpmf,-smcsrind,-smctr,-smdbltrp,-smepmp,-smmpm,-smnpm,-smrnmi,-smstateen,-ssaia,-ssccfg,-ssccptr,-sscofpmf,-sscounterenw,-sscsrind,-ssctr,-ssdbltrp,-ssnpm,-sspm,-ssqosid,-ssstateen,-ssstrict,-sstc,-sstvala,-sstvecd,-ssu64xl,-supm,-svade,-svadu,-svbare,-svinval,-svnapot,-svpbmt,-svvptc,-v,-xandesbfhcvt,-xandesperf,-xandesvbfhcvt,-xandesvdot,-xandesvpackfph,-xandesvsinth,-xandesvsintload,-xcvalu,-xcvbi,-xcvbitmanip,-xcvelw,-xcvmac,-xcvmem,-xcvsimd,-xmipscbop,-xmipscmov,-xmipsexectl,-xmipslsp,-xqccmp,-xqci,-xqcia,-xqciac,-xqcibi,-xqcibm,-xqcicli,-xqcicm,-xqcics,-xqcicsr,-xqciint,-xqciio,-xqcilb,-xqcili,-xqcilia,-xqcilo,-xqcilsm,-xqcisim,-xqcisls,-xqcisync,-xsfcease,-xsfmm128t,-xsfmm16t,-xsfmm32a16f,-xsfmm32a32f,-xsfmm32a8f,-xsfmm32a8i,-xsfmm32t,-xsfmm64a64f,-xsfmm64t,-xsfmmbase,-xsfvcp,-xsfvfbfexp16e,-xsfvfexp16e,-xsfvfexp32e,-xsfvfexpa,-xsfvfexpa64e,-xsfvfnrclipxfqf,-xsfvfwmaccqqq,-xsfvqmaccdod,-xsfvqmaccqoq,-xsifivecdiscarddlone,-xsifivecflushdlone,-xsmtvdot,-xtheadba,-xtheadbb,-xtheadbs,-xtheadcmo,-xtheadcondmov,-xtheadfmemidx,-xtheadmac,-xtheadmemidx,-xtheadmempair,-xtheadsync,-xtheadvdot,-xventanacondops,-xwchc,-za128rs,-za64rs,-zaamo,-zabha,-zacas,-zalasr,-zalrsc,-zama16b,-zawrs,-zba,-zbb,-zbc,-zbkb,-zbkc,-zbkx,-zbs,-zca,-zcb,-zcd,-zce,-zcf,-zclsd,-zcmop,-zcmp,-zcmt,-zdinx,-zfa,-zfbfmin,-zfh,-zfhmin,-zfinx,-zhinx,-zhinxmin,-zic64b,-zicbom,-zicbop,-zicboz,-ziccamoa,-ziccamoc,-ziccif,-zicclsm,-ziccrse,-zicntr,-zicond,-zicsr,-zifencei,-zihintntl,-zihintpause,-zihpm,-zilsd,-zimop,-zk,-zkn,-zknd,-zkne,-zknh,-zkr,-zks,-zksed,-zksh,-zkt,-ztso,-zvbb,-zvbc,-zve32f,-zve32x,-zve64d,-zve64f,-zve64x,-zvfbfmin,-zvfbfwma,-zvfh,-zvfhmin,-zvkb,-zvkg,-zvkn,-zvknc,-zvkned,-zvkng,-zvknha,-zvknhb,-zvks,-zvksc,-zvksed,-zvksg,-zvksh,-zvkt,-zvl1024b,-zvl128b,-zvl16384b,-zvl2048b,-zvl256b,-zvl32768b,-zvl32b,-zvl4096b,-zvl512b,-zvl64b,-zvl65536b,-zvl8192b" }
attributes #2 = { nocallback nocreateundeforpoison nofree nosync nounwind speculatable willreturn memory(none) }
attributes #3 = { nobuiltin "no-builtins" }

!llvm.module.flags = !{!0, !1, !2, !4}
!llvm.errno.tbaa = !{!6}

!0 = !{i32 1, !"wchar_size", i32 4}
!1 = !{i32 1, !"target-abi", !"ilp32"}
!2 = !{i32 6, !"riscv-isa", !3}
!3 = !{!"rv32i2p1_m2p0_zmmul1p0"}
!4 = !{i32 8, !"SmallDataLimit", i32 0}
!6 = !{!7, !7, i64 0}
!7 = !{!"int", !8, i64 0}
!8 = !{!"omnipotent char", !9, i64 0}
!9 = !{!"Simple C/C++ TBAA"}
!10 = distinct !{!10, !11}
!11 = !{!"llvm.loop.mustprogress"}
!12 = !{!8, !8, i64 0}
!13 = distinct !{!13, !11}
!14 = !{!15, !15, i64 0}
!15 = !{!"short", !8, i64 0}
!16 = distinct !{!16, !11}
!17 = distinct !{!17, !11}
!18 = distinct !{!18, !11}
!19 = distinct !{!19, !11}

; ModuleID = 'conv3x3.c'
source_filename = "conv3x3.c"
target datalayout = "e-m:e-p:32:32-i64:64-n32-S128"
target triple = "riscv32-unknown-unknown-elf"

@image = internal global [884 x i8] zeroinitializer, align 1
@smooth = internal global [768 x i8] zeroinitializer, align 1
@blur = internal constant [9 x i8] c"\01\02\01\02\04\02\01\02\01", align 1
@result = internal global [660 x i8] zeroinitializer, align 1
@sharpen = internal constant [9 x i8] c"\FD\F7\FE\F8=\F9\FC\F6\FE", align 1

; Function Attrs: nofree noinline norecurse nosync nounwind memory(argmem: readwrite)
define dso_local void @conv3x3(ptr noalias noundef readonly captures(none) %0, ptr noalias noundef writeonly captures(none) %1, ptr noalias noundef readonly captures(none) %2, i32 noundef %3, i32 noundef %4, i32 noundef %5) local_unnamed_addr #0 {
  %7 = icmp sgt i32 %4, 2
  br i1 %7, label %8, label %20

8:                                                ; preds = %6
  %9 = icmp sgt i32 %3, 2
  %10 = getelementptr inbounds nuw i8, ptr %2, i32 1
  %11 = getelementptr inbounds nuw i8, ptr %2, i32 2
  %12 = getelementptr inbounds nuw i8, ptr %2, i32 3
  %13 = getelementptr inbounds nuw i8, ptr %2, i32 4
  %14 = getelementptr inbounds nuw i8, ptr %2, i32 5
  %15 = getelementptr inbounds nuw i8, ptr %2, i32 6
  %16 = getelementptr inbounds nuw i8, ptr %2, i32 7
  %17 = getelementptr inbounds nuw i8, ptr %2, i32 8
  %18 = add nsw i32 %3, -3
  %19 = add nsw i32 %4, -3
  br label %21

20:                                               ; preds = %56, %6
  ret void

21:                                               ; preds = %8, %56
  %22 = phi ptr [ %1, %8 ], [ %57, %56 ]
  %23 = phi i32 [ 0, %8 ], [ %58, %56 ]
  %24 = mul nsw i32 %23, %3
  %25 = getelementptr inbounds i8, ptr %0, i32 %24
  %26 = getelementptr inbounds i8, ptr %25, i32 %3
  %27 = getelementptr inbounds i8, ptr %26, i32 %3
  br i1 %9, label %28, label %56

28:                                               ; preds = %21
  %29 = load i8, ptr %2, align 1, !tbaa !10
  %30 = sext i8 %29 to i32
  %31 = load i8, ptr %10, align 1, !tbaa !10
  %32 = sext i8 %31 to i32
  %33 = load i8, ptr %11, align 1, !tbaa !10
  %34 = sext i8 %33 to i32
  %35 = load i8, ptr %12, align 1, !tbaa !10
  %36 = sext i8 %35 to i32
  %37 = load i8, ptr %13, align 1, !tbaa !10
  %38 = sext i8 %37 to i32
  %39 = load i8, ptr %14, align 1, !tbaa !10
  %40 = sext i8 %39 to i32
  %41 = load i8, ptr %15, align 1, !tbaa !10
  %42 = sext i8 %41 to i32
  %43 = load i8, ptr %16, align 1, !tbaa !10
  %44 = sext i8 %43 to i32
  %45 = load i8, ptr %17, align 1, !tbaa !10
  %46 = sext i8 %45 to i32
  %47 = load i8, ptr %25, align 1, !tbaa !10
  %48 = getelementptr inbounds nuw i8, ptr %25, i32 1
  %49 = load i8, ptr %48, align 1, !tbaa !10
  %50 = load i8, ptr %26, align 1, !tbaa !10
  %51 = getelementptr inbounds nuw i8, ptr %26, i32 1
  %52 = load i8, ptr %51, align 1, !tbaa !10
  %53 = load i8, ptr %27, align 1, !tbaa !10
  %54 = getelementptr inbounds nuw i8, ptr %27, i32 1
  %55 = load i8, ptr %54, align 1, !tbaa !10
  br label %60

56:                                               ; preds = %60, %21
  %57 = phi ptr [ %22, %21 ], [ %107, %60 ]
  %58 = add nuw nsw i32 %23, 1
  %59 = icmp eq i32 %23, %19
  br i1 %59, label %20, label %21, !llvm.loop !11

60:                                               ; preds = %28, %60
  %61 = phi i8 [ %55, %28 ], [ %99, %60 ]
  %62 = phi i8 [ %53, %28 ], [ %61, %60 ]
  %63 = phi i8 [ %52, %28 ], [ %88, %60 ]
  %64 = phi i8 [ %50, %28 ], [ %63, %60 ]
  %65 = phi i8 [ %49, %28 ], [ %77, %60 ]
  %66 = phi i8 [ %47, %28 ], [ %65, %60 ]
  %67 = phi ptr [ %22, %28 ], [ %107, %60 ]
  %68 = phi i32 [ 0, %28 ], [ %71, %60 ]
  %69 = zext i8 %66 to i32
  %70 = mul nsw i32 %69, %30
  %71 = add nuw nsw i32 %68, 1
  %72 = zext i8 %65 to i32
  %73 = mul nsw i32 %72, %32
  %74 = add nsw i32 %73, %70
  %75 = add nuw nsw i32 %68, 2
  %76 = getelementptr inbounds nuw i8, ptr %25, i32 %75
  %77 = load i8, ptr %76, align 1, !tbaa !10
  %78 = zext i8 %77 to i32
  %79 = mul nsw i32 %78, %34
  %80 = add nsw i32 %74, %79
  %81 = zext i8 %64 to i32
  %82 = mul nsw i32 %81, %36
  %83 = add nsw i32 %80, %82
  %84 = zext i8 %63 to i32
  %85 = mul nsw i32 %84, %38
  %86 = add nsw i32 %83, %85
  %87 = getelementptr inbounds nuw i8, ptr %26, i32 %75
  %88 = load i8, ptr %87, align 1, !tbaa !10
  %89 = zext i8 %88 to i32
  %90 = mul nsw i32 %89, %40
  %91 = add nsw i32 %86, %90
  %92 = zext i8 %62 to i32
  %93 = mul nsw i32 %92, %42
  %94 = add nsw i32 %91, %93
  %95 = zext i8 %61 to i32
  %96 = mul nsw i32 %95, %44
  %97 = add nsw i32 %94, %96
  %98 = getelementptr inbounds nuw i8, ptr %27, i32 %75
  %99 = load i8, ptr %98, align 1, !tbaa !10
  %100 = zext i8 %99 to i32
  %101 = mul nsw i32 %100, %46
  %102 = add nsw i32 %97, %101
  %103 = ashr i32 %102, %5
  %104 = tail call i32 @llvm.smax.i32(i32 %103, i32 0)
  %105 = tail call i32 @llvm.umin.i32(i32 %104, i32 255)
  %106 = trunc nuw i32 %105 to i8
  %107 = getelementptr inbounds nuw i8, ptr %67, i32 1
  store i8 %106, ptr %67, align 1, !tbaa !10
  %108 = icmp eq i32 %68, %18
  br i1 %108, label %56, label %60, !llvm.loop !13
}

; Function Attrs: nofree norecurse nosync nounwind memory(readwrite, argmem: none, inaccessiblemem: none, target_mem0: none, target_mem1: none)
define dso_local i32 @run() local_unnamed_addr #1 {
  br label %2

1:                                                ; preds = %2
  tail call void @conv3x3(ptr noundef nonnull @image, ptr noundef nonnull @smooth, ptr noundef nonnull @blur, i32 noundef 34, i32 noundef 26, i32 noundef 4) #3
  tail call void @conv3x3(ptr noundef nonnull @smooth, ptr noundef nonnull @result, ptr noundef nonnull @sharpen, i32 noundef 32, i32 noundef 24, i32 noundef 4) #3
  br label %13

2:                                                ; preds = %0, %2
  %3 = phi i32 [ 0, %0 ], [ %10, %2 ]
  %4 = phi i32 [ 8, %0 ], [ %6, %2 ]
  %5 = mul i32 %4, 1664525
  %6 = add i32 %5, 1013904223
  %7 = lshr i32 %6, 24
  %8 = trunc nuw i32 %7 to i8
  %9 = getelementptr inbounds nuw i8, ptr @image, i32 %3
  store i8 %8, ptr %9, align 1, !tbaa !10
  %10 = add nuw nsw i32 %3, 1
  %11 = icmp eq i32 %10, 884
  br i1 %11, label %1, label %2, !llvm.loop !14

12:                                               ; preds = %13
  ret i32 %20

13:                                               ; preds = %1, %13
  %14 = phi i32 [ 0, %1 ], [ %21, %13 ]
  %15 = phi i32 [ 0, %1 ], [ %20, %13 ]
  %16 = mul i32 %15, 31
  %17 = getelementptr inbounds nuw i8, ptr @result, i32 %14
  %18 = load i8, ptr %17, align 1, !tbaa !10
  %19 = zext i8 %18 to i32
  %20 = add i32 %16, %19
  %21 = add nuw nsw i32 %14, 1
  %22 = icmp eq i32 %21, 660
  br i1 %22, label %12, label %13, !llvm.loop !15
}

; Function Attrs: nocallback nocreateundeforpoison nofree nosync nounwind speculatable willreturn memory(none)
declare i32 @llvm.smax.i32(i32, i32) #2

; Function Attrs: nocallback nocreateundeforpoison nofree nosync nounwind speculatable willreturn memory(none)
declare i32 @llvm.umin.i32(i32, i32) #2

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
!10 = !{!8, !8, i64 0}
!11 = distinct !{!11, !12}
!12 = !{!"llvm.loop.mustprogress"}
!13 = distinct !{!13, !12}
!14 = distinct !{!14, !12}
!15 = distinct !{!15, !12}

; ModuleID = 'dct8x8.c'
source_filename = "dct8x8.c"
target datalayout = "e-m:e-p:32:32-i64:64-n32-S128"
target triple = "riscv32-unknown-unknown-elf"

@strip = internal global [288 x i16] zeroinitializer, align 2
@rows = internal global [64 x i16] zeroinitializer, align 2
@coef = internal global [64 x i16] zeroinitializer, align 2

; Function Attrs: nofree noinline norecurse nosync nounwind memory(argmem: readwrite)
define dso_local void @dct_pass(ptr noalias noundef readonly captures(none) %0, i32 noundef %1, ptr noalias noundef writeonly captures(none) %2, i32 noundef %3) local_unnamed_addr #0 {
  %5 = add nsw i32 %3, -1
  %6 = shl nuw i32 1, %5
  br label %8

7:                                                ; preds = %8
  ret void

8:                                                ; preds = %4, %8
  %9 = phi ptr [ %0, %4 ], [ %117, %8 ]
  %10 = phi i32 [ 0, %4 ], [ %116, %8 ]
  %11 = load i16, ptr %9, align 2, !tbaa !10
  %12 = sext i16 %11 to i32
  %13 = getelementptr inbounds nuw i8, ptr %9, i32 14
  %14 = load i16, ptr %13, align 2, !tbaa !10
  %15 = sext i16 %14 to i32
  %16 = add nsw i32 %15, %12
  %17 = getelementptr inbounds nuw i8, ptr %9, i32 2
  %18 = load i16, ptr %17, align 2, !tbaa !10
  %19 = sext i16 %18 to i32
  %20 = getelementptr inbounds nuw i8, ptr %9, i32 12
  %21 = load i16, ptr %20, align 2, !tbaa !10
  %22 = sext i16 %21 to i32
  %23 = add nsw i32 %22, %19
  %24 = getelementptr inbounds nuw i8, ptr %9, i32 4
  %25 = load i16, ptr %24, align 2, !tbaa !10
  %26 = sext i16 %25 to i32
  %27 = getelementptr inbounds nuw i8, ptr %9, i32 10
  %28 = load i16, ptr %27, align 2, !tbaa !10
  %29 = sext i16 %28 to i32
  %30 = add nsw i32 %29, %26
  %31 = getelementptr inbounds nuw i8, ptr %9, i32 6
  %32 = load i16, ptr %31, align 2, !tbaa !10
  %33 = sext i16 %32 to i32
  %34 = getelementptr inbounds nuw i8, ptr %9, i32 8
  %35 = load i16, ptr %34, align 2, !tbaa !10
  %36 = sext i16 %35 to i32
  %37 = add nsw i32 %36, %33
  %38 = sub nsw i32 %12, %15
  %39 = sub nsw i32 %19, %22
  %40 = sub nsw i32 %26, %29
  %41 = sub nsw i32 %33, %36
  %42 = add nsw i32 %37, %16
  %43 = add nsw i32 %30, %23
  %44 = sub nsw i32 %16, %37
  %45 = sub nsw i32 %23, %30
  %46 = add nsw i32 %42, %43
  %47 = mul nsw i32 %46, 2896
  %48 = add nsw i32 %47, %6
  %49 = ashr i32 %48, %3
  %50 = trunc i32 %49 to i16
  %51 = getelementptr inbounds nuw i16, ptr %2, i32 %10
  store i16 %50, ptr %51, align 2, !tbaa !10
  %52 = sub nsw i32 %42, %43
  %53 = mul nsw i32 %52, 2896
  %54 = add nsw i32 %53, %6
  %55 = ashr i32 %54, %3
  %56 = trunc i32 %55 to i16
  %57 = getelementptr inbounds nuw i8, ptr %51, i32 64
  store i16 %56, ptr %57, align 2, !tbaa !10
  %58 = mul nsw i32 %44, 3784
  %59 = mul nsw i32 %45, 1567
  %60 = add i32 %59, %6
  %61 = add i32 %60, %58
  %62 = ashr i32 %61, %3
  %63 = trunc i32 %62 to i16
  %64 = getelementptr inbounds nuw i8, ptr %51, i32 32
  store i16 %63, ptr %64, align 2, !tbaa !10
  %65 = mul nsw i32 %44, 1567
  %66 = mul nsw i32 %45, -3784
  %67 = add i32 %66, %6
  %68 = add i32 %67, %65
  %69 = ashr i32 %68, %3
  %70 = trunc i32 %69 to i16
  %71 = getelementptr inbounds nuw i8, ptr %51, i32 96
  store i16 %70, ptr %71, align 2, !tbaa !10
  %72 = mul nsw i32 %38, 4017
  %73 = mul nsw i32 %39, 3406
  %74 = mul nsw i32 %40, 2276
  %75 = mul nsw i32 %41, 799
  %76 = add i32 %72, %6
  %77 = add i32 %76, %73
  %78 = add i32 %77, %74
  %79 = add i32 %78, %75
  %80 = ashr i32 %79, %3
  %81 = trunc i32 %80 to i16
  %82 = getelementptr inbounds nuw i8, ptr %51, i32 16
  store i16 %81, ptr %82, align 2, !tbaa !10
  %83 = mul nsw i32 %38, 3406
  %84 = mul nsw i32 %39, -799
  %85 = mul nsw i32 %40, -4017
  %86 = mul nsw i32 %41, -2276
  %87 = add i32 %83, %6
  %88 = add i32 %87, %84
  %89 = add i32 %88, %85
  %90 = add i32 %89, %86
  %91 = ashr i32 %90, %3
  %92 = trunc i32 %91 to i16
  %93 = getelementptr inbounds nuw i8, ptr %51, i32 48
  store i16 %92, ptr %93, align 2, !tbaa !10
  %94 = mul nsw i32 %38, 2276
  %95 = mul nsw i32 %39, -4017
  %96 = mul nsw i32 %40, 799
  %97 = mul nsw i32 %41, 3406
  %98 = add i32 %94, %6
  %99 = add i32 %98, %95
  %100 = add i32 %99, %96
  %101 = add i32 %100, %97
  %102 = ashr i32 %101, %3
  %103 = trunc i32 %102 to i16
  %104 = getelementptr inbounds nuw i8, ptr %51, i32 80
  store i16 %103, ptr %104, align 2, !tbaa !10
  %105 = mul nsw i32 %38, 799
  %106 = mul nsw i32 %39, -2276
  %107 = mul nsw i32 %40, 3406
  %108 = mul nsw i32 %41, -4017
  %109 = add i32 %105, %6
  %110 = add i32 %109, %106
  %111 = add i32 %110, %107
  %112 = add i32 %111, %108
  %113 = ashr i32 %112, %3
  %114 = trunc i32 %113 to i16
  %115 = getelementptr inbounds nuw i8, ptr %51, i32 112
  store i16 %114, ptr %115, align 2, !tbaa !10
  %116 = add nuw nsw i32 %10, 1
  %117 = getelementptr inbounds i16, ptr %9, i32 %1
  %118 = icmp eq i32 %116, 8
  br i1 %118, label %7, label %8, !llvm.loop !12
}

; Function Attrs: nofree norecurse nosync nounwind memory(readwrite, argmem: none, inaccessiblemem: none, target_mem0: none, target_mem1: none)
define dso_local i32 @run() local_unnamed_addr #1 {
  br label %1

1:                                                ; preds = %0, %1
  %2 = phi i32 [ 0, %0 ], [ %10, %1 ]
  %3 = phi i32 [ 6, %0 ], [ %5, %1 ]
  %4 = mul i32 %3, 1664525
  %5 = add i32 %4, 1013904223
  %6 = lshr i32 %5, 24
  %7 = trunc nuw nsw i32 %6 to i16
  %8 = add nsw i16 %7, -128
  %9 = getelementptr inbounds nuw i16, ptr @strip, i32 %2
  store i16 %8, ptr %9, align 2, !tbaa !10
  %10 = add nuw nsw i32 %2, 1
  %11 = icmp eq i32 %10, 256
  br i1 %11, label %13, label %1, !llvm.loop !14

12:                                               ; preds = %17
  ret i32 %27

13:                                               ; preds = %1, %17
  %14 = phi i32 [ %18, %17 ], [ 0, %1 ]
  %15 = phi i32 [ %27, %17 ], [ 0, %1 ]
  %16 = getelementptr inbounds nuw i16, ptr @strip, i32 %14
  tail call void @dct_pass(ptr noundef nonnull %16, i32 noundef 32, ptr noundef nonnull @rows, i32 noundef 11) #2
  tail call void @dct_pass(ptr noundef nonnull @rows, i32 noundef 8, ptr noundef nonnull @coef, i32 noundef 15) #2
  br label %20

17:                                               ; preds = %20
  %18 = add nuw nsw i32 %14, 1
  %19 = icmp eq i32 %18, 25
  br i1 %19, label %12, label %13, !llvm.loop !15

20:                                               ; preds = %13, %20
  %21 = phi i32 [ 0, %13 ], [ %28, %20 ]
  %22 = phi i32 [ %15, %13 ], [ %27, %20 ]
  %23 = mul i32 %22, 31
  %24 = getelementptr inbounds nuw i16, ptr @coef, i32 %21
  %25 = load i16, ptr %24, align 2, !tbaa !10
  %26 = sext i16 %25 to i32
  %27 = add i32 %23, %26
  %28 = add nuw nsw i32 %21, 1
  %29 = icmp eq i32 %28, 64
  br i1 %29, label %17, label %20, !llvm.loop !16
}

attributes #0 = { nofree noinline norecurse nosync nounwind memory(argmem: readwrite) "no-builtins" "no-trapping-math"="true" "stack-protector-buffer-size"="8" "target-cpu"="generic-rv32" "target-features"="+32bit,+i,+m,+relax,+zmmul,-a,-b,-c,-d,-e,-experimental-p,-experimental-smpmpmt,-experimental-svukte,-experimental-xrivosvisni,-experimental-xrivosvizip,-experimental-xsfmclic,-experimental-xsfsclic,-experimental-zibi,-experimental-zicfilp,-experimental-zicfiss,-experimental-zvbc32e,-experimental-zvfbfa,-experimental-zvfofp8min,-experimental-zvkgs,-experimental-zvqdotq,-f,-h,-q,-sdext,-sdtrig,-sha,-shcounterenw,-shgatpa,-shlcofideleg,-shtvala,-shvsatpa,-shvstvala,-shvstvecd,-smaia,-smcdeleg,-smcntrpmf,-smcsrind,-smctr,-smdbltrp,-smepmp,-smmpm,-smnpm,-smrnmi,-smstateen,-ssaia,-ssccfg,-ssccptr,-sscofpmf,-sscounterenw,-sscsrind,-ssctr,-ssdbltrp,-ssnpm,-sspm,-ssqosid,-ssstateen,-ssstrict,-sstc,-sstvala,-sstvecd,-ssu64xl,-supm,-svade,-svadu,-svbare,-svinval,-svnapot,-svpbmt,-svvptc,-v,-xandesbfhcvt,-xandesperf,-xandesvbfhcvt,-xandesvdot,-xandesvpackfph,-xandesvsinth,-xandesvsintload,-xcvalu,-xcvbi,-xcvbitmanip,-xcvelw,-xcvmac,-xcvmem,-xcvsimd,-xmipscbop,-xmipscmov,-xmipsexectl,-xmipslsp,-xqccmp,-xqci,-xqcia,-xqciac,-xqcibi,-xqcibm,-xqcicli,-xqcicm,-xqcics,-xqcicsr,-xqciint,-xqciio,-xqcilb,-xqcili,-xqcilia,-xqcilo,-xqcilsm,-xqcisim,-xqcisls,-xqcisync,-xsfcease,-xsfmm128t,-xsfmm16t,-xsfmm32a16f,-xsfmm32a32f,-xsfmm32a8f,-xsfmm32a8i,-xsfmm32t,-xsfmm64a64f,-xsfmm64t,-xsfmmbase,-xsfvcp,-xsfvfbfexp16e,-xsfvfexp16e,-xsfvfexp32e,-xsfvfexpa,-xsfvfexpa64e,-xsfvfnrclipxfqf,-xsfvfwmaccqqq,-xsfvqmaccdod,-xsfvqmaccqoq,-xsifivecdiscarddlone,-xsifivecflushdlone,-xsmtvdot,-xtheadba,-xtheadbb,-xtheadbs,-xtheadcmo,-xtheadcondmov,-xtheadfmemidx,-xtheadmac,-xtheadmemidx,-xtheadmempair,-xtheadsync,-xtheadvdot,-xventanacondops,-xwchc,-za128rs,-za64rs,-zaamo,-zabha,-zacas,-zalasr,-zalrsc,-zama16b,-zawrs,-zba,-zbb,-zbc,-zbkb,-zbkc,-zbkx,-zbs,-zca,-zcb,-zcd,-zce,-zcf,-zclsd,-zcmop,-zcmp,-zcmt,-zdinx,-zfa,-zfbfmin,-zfh,-zfhmin,-zfinx,-zhinx,-zhinxmin,-zic64b,-zicbom,-zicbop,-zicboz,-ziccamoa,-ziccamoc,-ziccif,-zicclsm,-ziccrse,-zicntr,-zicond,-zicsr,-zifencei,-zihintntl,-zihintpause,-zihpm,-zilsd,-zimop,-zk,-zkn,-zknd,-zkne,-zknh,-zkr,-zks,-zksed,-zksh,-zkt,-ztso,-zvbb,-zvbc,-zve32f,-zve32x,-zve64d,-zve64f,-zve64x,-zvfbfmin,-zvfbfwma,-zvfh,-zvfhmin,-zvkb,-zvkg,-zvkn,-zvknc,-zvkned,-zvkng,-zvknha,-zvknhb,-zvks,-zvksc,-zvksed,-zvksg,-zvksh,-zvkt,-zvl1024b,-zvl128b,-zvl16384b,-zvl2048b,-zvl256b,-zvl32768b,-zvl32b,-zvl4096b,-zvl512b,-zvl64b,-zvl65536b,-zvl8192b" }
attributes #1 = { nofree norecurse nosync nounwind memory(readwrite, argmem: none, inaccessiblemem: none, target_mem0: none, target_mem1: none) "no-builtins" "no-trapping-math"="true" "stack-protector-buffer-size"="8" "target-cpu"="generic-rv32" "target-features"="+32bit,+i,+m,+relax,+zmmul,-a,-b,-c,-d,-e,-experimental-p,-experimental-smpmpmt,-experimental-svukte,-experimental-xrivosvisni,-experimental-xrivosvizip,-experimental-xsfmclic,-experimental-xsfsclic,-experimental-zibi,-experimental-zicfilp,-experimental-zicfiss,-experimental-zvbc32e,-experimental-zvfbfa,-experimental-zvfofp8min,-experimental-zvkgs,-experimental-zvqdotq,-f,-h,-q,-sdext,-sdtrig,-sha,-shcounterenw,-shgatpa,-shlcofideleg,-shtvala,-shvsatpa,-shvstvala,-shvstvecd,-smaia,-smcdeleg,-smcntrpmf,-smcsrind,-smctr,-smdbltrp,-smepmp,-smmpm,-smnpm,-smrnmi,-smstateen,-ssaia,-ssccfg,-ssccptr,-sscofpmf,-sscounterenw,-sscsrind,-ssctr,-ssdbltrp,-ssnpm,-sspm,-ssqosid,-ssstateen,-ssstrict,-sstc,-sstvala,-sstvecd,-ssu64xl,-supm,-svade,-svadu,-svbare,-svinval,-svnapot,-svpbmt,-svvptc,-v,-xandesbfhcvt,-xandesperf,-xandesvbfhcvt,-xandesvdot,-xandesvpackfph,-xandesvsinth,-xandesvsintload,-xcvalu,-xcvbi,-xcvbitmanip,-xcvelw,-xcvmac,-xcvmem,-xcvsimd,-xmipscbop,-xmipscmov,-xmipsexectl,-xmipslsp,-xqccmp,-xqci,-xqcia,-xqciac,-xqcibi,-xqcibm,-xqcicli,-xqcicm,-xqcics,-xqcicsr,-xqciint,-xqciio,-xqcilb,-xqcili,-xqcilia,-xqcilo,-xqcilsm,-xqcisim,-xqcisls,-xqcisync,-xsfcease,-xsfmm128t,-xsfmm16t,-xsfmm32a16f,-xsfmm32a32f,-xsfmm32a8f,-xsfmm32a8i,-xsfmm32t,-xsfmm64a64f,-xsfmm64t,-xsfmmbase,-xsfvcp,-xsfvfbfexp16e,-xsfvfexp16e,-xsfvfexp32e,-xsfvfexpa,-xsfvfexpa64e,-xsfvfnrclipxfqf,-xsfvfwmaccqqq,-xsfvqmaccdod,-xsfvqmaccqoq,-xsifivecdiscarddlone,-xsifivecflushdlone,-xsmtvdot,-xtheadba,-xtheadbb,-xtheadbs,-xtheadcmo,-xtheadcondmov,-xtheadfmemidx,-xtheadmac,-xtheadmemidx,-xtheadmempair,-xtheadsync,-xtheadvdot,-xventanacondops,-xwchc,-za128rs,-za64rs,-zaamo,-zabha,-zacas,-zalasr,-zalrsc,-zama16b,-zawrs,-zba,-zbb,-zbc,-zbkb,-zbkc,-zbkx,-zbs,-zca,-zcb,-zcd,-zce,-zcf,-zclsd,-zcmop,-zcmp,-zcmt,-zdinx,-zfa,-zfbfmin,-zfh,-zfhmin,-zfinx,-zhinx,-zhinxmin,-zic64b,-zicbom,-zicbop,-zicboz,-ziccamoa,-ziccamoc,-ziccif,-zicclsm,-ziccrse,-zicntr,-zicond,-zicsr,-zifencei,-zihintntl,-zihintpause,-zihpm,-zilsd,-zimop,-zk,-zkn,-zknd,-zkne,-zknh,-zkr,-zks,-zksed,-zksh,-zkt,-ztso,-zvbb,-zvbc,-zve32f,-zve32x,-zve64d,-zve64f,-zve64x,-zvfbfmin,-zvfbfwma,-zvfh,-zvfhmin,-zvkb,-zvkg,-zvkn,-zvknc,-zvkned,-zvkng,-zvknha,-zvknhb,-zvks,-zvksc,-zvksed,-zvksg,-zvksh,-zvkt,-zvl1024b,-zvl128b,-zvl16384b,-zvl2048b,-zvl256b,-zvl32768b,-zvl32b,-zvl4096b,-zvl512b,-zvl64b,-zvl65536b,-zvl8192b" }
attributes #2 = { nobuiltin "no-builtins" }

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
!10 = !{!11, !11, i64 0}
!11 = !{!"short", !8, i64 0}
!12 = distinct !{!12, !13}
!13 = !{!"llvm.loop.mustprogress"}
!14 = distinct !{!14, !13}
!15 = distinct !{!15, !13}
!16 = distinct !{!16, !13}

; ModuleID = 'fft.c'
source_filename = "fft.c"
target datalayout = "e-m:e-p:32:32-i64:64-n32-S128"
target triple = "riscv32-unknown-unknown-elf"

@quarter_sine = internal unnamed_addr constant [33 x i16] [i16 0, i16 1608, i16 3212, i16 4808, i16 6393, i16 7962, i16 9512, i16 11039, i16 12540, i16 14010, i16 15447, i16 16846, i16 18205, i16 19520, i16 20788, i16 22006, i16 23170, i16 24279, i16 25330, i16 26320, i16 27246, i16 28106, i16 28899, i16 29622, i16 30274, i16 30853, i16 31357, i16 31786, i16 32138, i16 32413, i16 32610, i16 32729, i16 32767], align 2
@sine = internal global [64 x i16] zeroinitializer, align 2
@cosine = internal global [64 x i16] zeroinitializer, align 2
@real = internal global [128 x i16] zeroinitializer, align 2
@imag = internal global [128 x i16] zeroinitializer, align 2

; Function Attrs: nofree noinline norecurse nosync nounwind memory(argmem: readwrite)
define dso_local void @fft(ptr noalias noundef captures(none) %0, ptr noalias noundef captures(none) %1, ptr noalias noundef readonly captures(none) %2, ptr noalias noundef readonly captures(none) %3, i32 noundef %4) local_unnamed_addr #0 {
  %6 = ashr i32 %4, 1
  %7 = icmp sgt i32 %6, 0
  br i1 %7, label %8, label %12

8:                                                ; preds = %5, %13
  %9 = phi i32 [ %14, %13 ], [ %6, %5 ]
  %10 = phi i32 [ %15, %13 ], [ 1, %5 ]
  %11 = shl nuw nsw i32 %9, 1
  br label %17

12:                                               ; preds = %13, %5
  ret void

13:                                               ; preds = %27
  %14 = lshr i32 %9, 1
  %15 = shl i32 %10, 1
  %16 = icmp eq i32 %14, 0
  br i1 %16, label %12, label %8, !llvm.loop !10

17:                                               ; preds = %8, %27
  %18 = phi i32 [ 0, %8 ], [ %28, %27 ]
  %19 = mul nsw i32 %18, %10
  %20 = getelementptr inbounds i16, ptr %2, i32 %19
  %21 = load i16, ptr %20, align 2, !tbaa !12
  %22 = sext i16 %21 to i32
  %23 = getelementptr inbounds i16, ptr %3, i32 %19
  %24 = load i16, ptr %23, align 2, !tbaa !12
  %25 = sext i16 %24 to i32
  %26 = icmp slt i32 %18, %4
  br i1 %26, label %30, label %27

27:                                               ; preds = %30, %17
  %28 = add nuw nsw i32 %18, 1
  %29 = icmp eq i32 %28, %9
  br i1 %29, label %13, label %17, !llvm.loop !14

30:                                               ; preds = %17, %30
  %31 = phi i32 [ %67, %30 ], [ %18, %17 ]
  %32 = add nuw nsw i32 %31, %9
  %33 = getelementptr inbounds nuw i16, ptr %0, i32 %31
  %34 = load i16, ptr %33, align 2, !tbaa !12
  %35 = sext i16 %34 to i32
  %36 = getelementptr inbounds nuw i16, ptr %1, i32 %31
  %37 = load i16, ptr %36, align 2, !tbaa !12
  %38 = sext i16 %37 to i32
  %39 = getelementptr inbounds nuw i16, ptr %0, i32 %32
  %40 = load i16, ptr %39, align 2, !tbaa !12
  %41 = sext i16 %40 to i32
  %42 = getelementptr inbounds nuw i16, ptr %1, i32 %32
  %43 = load i16, ptr %42, align 2, !tbaa !12
  %44 = sext i16 %43 to i32
  %45 = sub nsw i32 %35, %41
  %46 = ashr i32 %45, 1
  %47 = sub nsw i32 %38, %44
  %48 = ashr i32 %47, 1
  %49 = add nsw i32 %41, %35
  %50 = lshr i32 %49, 1
  %51 = trunc i32 %50 to i16
  store i16 %51, ptr %33, align 2, !tbaa !12
  %52 = add nsw i32 %44, %38
  %53 = lshr i32 %52, 1
  %54 = trunc i32 %53 to i16
  store i16 %54, ptr %36, align 2, !tbaa !12
  %55 = mul nsw i32 %46, %22
  %56 = mul nsw i32 %48, %25
  %57 = add nsw i32 %55, 16384
  %58 = add i32 %57, %56
  %59 = lshr i32 %58, 15
  %60 = trunc i32 %59 to i16
  store i16 %60, ptr %39, align 2, !tbaa !12
  %61 = mul nsw i32 %48, %22
  %62 = mul nsw i32 %46, %25
  %63 = sub nsw i32 %61, %62
  %64 = add nsw i32 %63, 16384
  %65 = lshr i32 %64, 15
  %66 = trunc i32 %65 to i16
  store i16 %66, ptr %42, align 2, !tbaa !12
  %67 = add nuw nsw i32 %31, %11
  %68 = icmp slt i32 %67, %4
  br i1 %68, label %30, label %27, !llvm.loop !15
}

; Function Attrs: nofree norecurse nosync nounwind memory(readwrite, argmem: none, inaccessiblemem: none, target_mem0: none, target_mem1: none)
define dso_local i32 @run() local_unnamed_addr #1 {
  br label %1

1:                                                ; preds = %0, %1
  %2 = phi i32 [ 0, %0 ], [ %14, %1 ]
  %3 = getelementptr inbounds nuw i16, ptr @quarter_sine, i32 %2
  %4 = load i16, ptr %3, align 2, !tbaa !12
  %5 = getelementptr inbounds nuw i16, ptr @sine, i32 %2
  store i16 %4, ptr %5, align 2, !tbaa !12
  %6 = sub nuw nsw i32 32, %2
  %7 = getelementptr inbounds nuw i16, ptr @quarter_sine, i32 %6
  %8 = load i16, ptr %7, align 2, !tbaa !12
  %9 = or disjoint i32 %2, 32
  %10 = getelementptr inbounds nuw i16, ptr @sine, i32 %9
  store i16 %8, ptr %10, align 2, !tbaa !12
  %11 = getelementptr inbounds nuw i16, ptr @cosine, i32 %2
  store i16 %8, ptr %11, align 2, !tbaa !12
  %12 = sub i16 0, %4
  %13 = getelementptr inbounds nuw i16, ptr @cosine, i32 %9
  store i16 %12, ptr %13, align 2, !tbaa !12
  %14 = add nuw nsw i32 %2, 1
  %15 = icmp eq i32 %14, 32
  br i1 %15, label %17, label %1, !llvm.loop !16

16:                                               ; preds = %17
  tail call void @fft(ptr noundef nonnull @real, ptr noundef nonnull @imag, ptr noundef nonnull @cosine, ptr noundef nonnull @sine, i32 noundef 128) #2
  br label %98

17:                                               ; preds = %1, %17
  %18 = phi i32 [ %31, %17 ], [ 0, %1 ]
  %19 = phi i32 [ %21, %17 ], [ 5, %1 ]
  %20 = mul i32 %19, 1664525
  %21 = add i32 %20, 1013904223
  %22 = lshr i32 %21, 17
  %23 = trunc nuw nsw i32 %22 to i16
  %24 = add nsw i16 %23, -16384
  %25 = getelementptr inbounds nuw i16, ptr @real, i32 %18
  store i16 %24, ptr %25, align 2, !tbaa !12
  %26 = lshr i32 %21, 2
  %27 = trunc i32 %26 to i16
  %28 = and i16 %27, 32767
  %29 = add nsw i16 %28, -16384
  %30 = getelementptr inbounds nuw i16, ptr @imag, i32 %18
  store i16 %29, ptr %30, align 2, !tbaa !12
  %31 = add nuw nsw i32 %18, 1
  %32 = icmp eq i32 %31, 128
  br i1 %32, label %16, label %17, !llvm.loop !17

33:                                               ; preds = %98, %33
  %34 = phi i32 [ %47, %33 ], [ 0, %98 ]
  %35 = phi i32 [ %37, %33 ], [ %21, %98 ]
  %36 = mul i32 %35, 1664525
  %37 = add i32 %36, 1013904223
  %38 = lshr i32 %37, 17
  %39 = trunc nuw nsw i32 %38 to i16
  %40 = add nsw i16 %39, -16384
  %41 = getelementptr inbounds nuw i16, ptr @real, i32 %34
  store i16 %40, ptr %41, align 2, !tbaa !12
  %42 = lshr i32 %37, 2
  %43 = trunc i32 %42 to i16
  %44 = and i16 %43, 32767
  %45 = add nsw i16 %44, -16384
  %46 = getelementptr inbounds nuw i16, ptr @imag, i32 %34
  store i16 %45, ptr %46, align 2, !tbaa !12
  %47 = add nuw nsw i32 %34, 1
  %48 = icmp eq i32 %47, 128
  br i1 %48, label %49, label %33, !llvm.loop !17

49:                                               ; preds = %33
  tail call void @fft(ptr noundef nonnull @real, ptr noundef nonnull @imag, ptr noundef nonnull @cosine, ptr noundef nonnull @sine, i32 noundef 128) #2
  br label %50

50:                                               ; preds = %50, %49
  %51 = phi i32 [ 0, %49 ], [ %63, %50 ]
  %52 = phi i32 [ %110, %49 ], [ %62, %50 ]
  %53 = mul i32 %52, 31
  %54 = getelementptr inbounds nuw i16, ptr @real, i32 %51
  %55 = load i16, ptr %54, align 2, !tbaa !12
  %56 = sext i16 %55 to i32
  %57 = mul nsw i32 %56, 257
  %58 = getelementptr inbounds nuw i16, ptr @imag, i32 %51
  %59 = load i16, ptr %58, align 2, !tbaa !12
  %60 = sext i16 %59 to i32
  %61 = add i32 %53, %60
  %62 = add i32 %61, %57
  %63 = add nuw nsw i32 %51, 1
  %64 = icmp eq i32 %63, 128
  br i1 %64, label %65, label %50, !llvm.loop !18

65:                                               ; preds = %50, %65
  %66 = phi i32 [ %79, %65 ], [ 0, %50 ]
  %67 = phi i32 [ %69, %65 ], [ %37, %50 ]
  %68 = mul i32 %67, 1664525
  %69 = add i32 %68, 1013904223
  %70 = lshr i32 %69, 17
  %71 = trunc nuw nsw i32 %70 to i16
  %72 = add nsw i16 %71, -16384
  %73 = getelementptr inbounds nuw i16, ptr @real, i32 %66
  store i16 %72, ptr %73, align 2, !tbaa !12
  %74 = lshr i32 %69, 2
  %75 = trunc i32 %74 to i16
  %76 = and i16 %75, 32767
  %77 = add nsw i16 %76, -16384
  %78 = getelementptr inbounds nuw i16, ptr @imag, i32 %66
  store i16 %77, ptr %78, align 2, !tbaa !12
  %79 = add nuw nsw i32 %66, 1
  %80 = icmp eq i32 %79, 128
  br i1 %80, label %81, label %65, !llvm.loop !17

81:                                               ; preds = %65
  tail call void @fft(ptr noundef nonnull @real, ptr noundef nonnull @imag, ptr noundef nonnull @cosine, ptr noundef nonnull @sine, i32 noundef 128) #2
  br label %82

82:                                               ; preds = %82, %81
  %83 = phi i32 [ 0, %81 ], [ %95, %82 ]
  %84 = phi i32 [ %62, %81 ], [ %94, %82 ]
  %85 = mul i32 %84, 31
  %86 = getelementptr inbounds nuw i16, ptr @real, i32 %83
  %87 = load i16, ptr %86, align 2, !tbaa !12
  %88 = sext i16 %87 to i32
  %89 = mul nsw i32 %88, 257
  %90 = getelementptr inbounds nuw i16, ptr @imag, i32 %83
  %91 = load i16, ptr %90, align 2, !tbaa !12
  %92 = sext i16 %91 to i32
  %93 = add i32 %85, %92
  %94 = add i32 %93, %89
  %95 = add nuw nsw i32 %83, 1
  %96 = icmp eq i32 %95, 128
  br i1 %96, label %97, label %82, !llvm.loop !18

97:                                               ; preds = %82
  ret i32 %94

98:                                               ; preds = %16, %98
  %99 = phi i32 [ 0, %16 ], [ %111, %98 ]
  %100 = phi i32 [ 0, %16 ], [ %110, %98 ]
  %101 = mul i32 %100, 31
  %102 = getelementptr inbounds nuw i16, ptr @real, i32 %99
  %103 = load i16, ptr %102, align 2, !tbaa !12
  %104 = sext i16 %103 to i32
  %105 = mul nsw i32 %104, 257
  %106 = getelementptr inbounds nuw i16, ptr @imag, i32 %99
  %107 = load i16, ptr %106, align 2, !tbaa !12
  %108 = sext i16 %107 to i32
  %109 = add i32 %101, %108
  %110 = add i32 %109, %105
  %111 = add nuw nsw i32 %99, 1
  %112 = icmp eq i32 %111, 128
  br i1 %112, label %33, label %98, !llvm.loop !18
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
!10 = distinct !{!10, !11}
!11 = !{!"llvm.loop.mustprogress"}
!12 = !{!13, !13, i64 0}
!13 = !{!"short", !8, i64 0}
!14 = distinct !{!14, !11}
!15 = distinct !{!15, !11}
!16 = distinct !{!16, !11}
!17 = distinct !{!17, !11}
!18 = distinct !{!18, !11}

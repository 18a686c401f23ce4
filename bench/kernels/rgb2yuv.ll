; ModuleID = 'rgb2yuv.c'
source_filename = "rgb2yuv.c"
target datalayout = "e-m:e-p:32:32-i64:64-n32-S128"
target triple = "riscv32-unknown-unknown-elf"

@picture = internal global [1536 x i8] zeroinitializer, align 1
@luma = internal global [512 x i8] zeroinitializer, align 1
@blue = internal global [256 x i8] zeroinitializer, align 1
@red = internal global [256 x i8] zeroinitializer, align 1
@matrix = internal constant [3 x [9 x i16]] [[9 x i16] [i16 66, i16 129, i16 25, i16 -38, i16 -74, i16 112, i16 112, i16 -94, i16 -18], [9 x i16] [i16 47, i16 157, i16 16, i16 -26, i16 -86, i16 112, i16 112, i16 -102, i16 -10], [9 x i16] [i16 58, i16 149, i16 13, i16 -31, i16 -81, i16 112, i16 112, i16 -103, i16 -9]], align 2

; Function Attrs: nofree noinline norecurse nosync nounwind memory(argmem: readwrite)
define dso_local void @rgb2yuv(ptr noalias noundef readonly captures(none) %0, ptr noalias noundef writeonly captures(none) %1, ptr noalias noundef writeonly captures(none) %2, ptr noalias noundef writeonly captures(none) %3, ptr noalias noundef readonly captures(none) %4, i32 noundef %5) local_unnamed_addr #0 {
  %7 = icmp sgt i32 %5, 0
  br i1 %7, label %8, label %35

8:                                                ; preds = %6
  %9 = load i16, ptr %4, align 2, !tbaa !10
  %10 = zext i16 %9 to i32
  %11 = getelementptr inbounds nuw i8, ptr %4, i32 2
  %12 = load i16, ptr %11, align 2, !tbaa !10
  %13 = zext i16 %12 to i32
  %14 = getelementptr inbounds nuw i8, ptr %4, i32 4
  %15 = load i16, ptr %14, align 2, !tbaa !10
  %16 = zext i16 %15 to i32
  %17 = getelementptr inbounds nuw i8, ptr %4, i32 6
  %18 = load i16, ptr %17, align 2, !tbaa !10
  %19 = sext i16 %18 to i32
  %20 = getelementptr inbounds nuw i8, ptr %4, i32 8
  %21 = load i16, ptr %20, align 2, !tbaa !10
  %22 = sext i16 %21 to i32
  %23 = getelementptr inbounds nuw i8, ptr %4, i32 10
  %24 = load i16, ptr %23, align 2, !tbaa !10
  %25 = sext i16 %24 to i32
  %26 = getelementptr inbounds nuw i8, ptr %4, i32 12
  %27 = load i16, ptr %26, align 2, !tbaa !10
  %28 = sext i16 %27 to i32
  %29 = getelementptr inbounds nuw i8, ptr %4, i32 14
  %30 = load i16, ptr %29, align 2, !tbaa !10
  %31 = sext i16 %30 to i32
  %32 = getelementptr inbounds nuw i8, ptr %4, i32 16
  %33 = load i16, ptr %32, align 2, !tbaa !10
  %34 = sext i16 %33 to i32
  br label %36

35:                                               ; preds = %36, %6
  ret void

36:                                               ; preds = %8, %36
  %37 = phi ptr [ %0, %8 ], [ %101, %36 ]
  %38 = phi i32 [ 0, %8 ], [ %100, %36 ]
  %39 = load i8, ptr %37, align 1, !tbaa !12
  %40 = zext i8 %39 to i32
  %41 = getelementptr inbounds nuw i8, ptr %37, i32 1
  %42 = load i8, ptr %41, align 1, !tbaa !12
  %43 = zext i8 %42 to i32
  %44 = getelementptr inbounds nuw i8, ptr %37, i32 2
  %45 = load i8, ptr %44, align 1, !tbaa !12
  %46 = zext i8 %45 to i32
  %47 = getelementptr inbounds nuw i8, ptr %37, i32 3
  %48 = load i8, ptr %47, align 1, !tbaa !12
  %49 = zext i8 %48 to i32
  %50 = getelementptr inbounds nuw i8, ptr %37, i32 4
  %51 = load i8, ptr %50, align 1, !tbaa !12
  %52 = zext i8 %51 to i32
  %53 = getelementptr inbounds nuw i8, ptr %37, i32 5
  %54 = load i8, ptr %53, align 1, !tbaa !12
  %55 = zext i8 %54 to i32
  %56 = add nuw nsw i32 %49, %40
  %57 = add nuw nsw i32 %52, %43
  %58 = add nuw nsw i32 %55, %46
  %59 = mul nuw nsw i32 %10, %40
  %60 = mul nuw nsw i32 %13, %43
  %61 = mul nuw nsw i32 %16, %46
  %62 = add nuw nsw i32 %59, 128
  %63 = add nuw nsw i32 %62, %60
  %64 = add nuw nsw i32 %63, %61
  %65 = lshr i32 %64, 8
  %66 = trunc i32 %65 to i8
  %67 = add i8 %66, 16
  %68 = shl nuw nsw i32 %38, 1
  %69 = getelementptr inbounds nuw i8, ptr %1, i32 %68
  store i8 %67, ptr %69, align 1, !tbaa !12
  %70 = mul nuw nsw i32 %10, %49
  %71 = mul nuw nsw i32 %13, %52
  %72 = mul nuw nsw i32 %16, %55
  %73 = add nuw nsw i32 %70, 128
  %74 = add nuw nsw i32 %73, %71
  %75 = add nuw nsw i32 %74, %72
  %76 = lshr i32 %75, 8
  %77 = trunc i32 %76 to i8
  %78 = add i8 %77, 16
  %79 = getelementptr inbounds nuw i8, ptr %69, i32 1
  store i8 %78, ptr %79, align 1, !tbaa !12
  %80 = mul nsw i32 %56, %19
  %81 = mul nsw i32 %57, %22
  %82 = mul nsw i32 %58, %25
  %83 = add nsw i32 %80, 256
  %84 = add nsw i32 %83, %81
  %85 = add nsw i32 %84, %82
  %86 = lshr i32 %85, 9
  %87 = trunc i32 %86 to i8
  %88 = xor i8 %87, -128
  %89 = getelementptr inbounds nuw i8, ptr %2, i32 %38
  store i8 %88, ptr %89, align 1, !tbaa !12
  %90 = mul nsw i32 %56, %28
  %91 = mul nsw i32 %57, %31
  %92 = mul nsw i32 %58, %34
  %93 = add nsw i32 %90, 256
  %94 = add nsw i32 %93, %91
  %95 = add nsw i32 %94, %92
  %96 = lshr i32 %95, 9
  %97 = trunc i32 %96 to i8
  %98 = xor i8 %97, -128
  %99 = getelementptr inbounds nuw i8, ptr %3, i32 %38
  store i8 %98, ptr %99, align 1, !tbaa !12
  %100 = add nuw nsw i32 %38, 1
  %101 = getelementptr inbounds nuw i8, ptr %37, i32 6
  %102 = icmp eq i32 %100, %5
  br i1 %102, label %35, label %36, !llvm.loop !13
}

; Function Attrs: nofree norecurse nosync nounwind memory(readwrite, argmem: none, inaccessiblemem: none, target_mem0: none, target_mem1: none)
define dso_local i32 @run() local_unnamed_addr #1 {
  br label %1

1:                                                ; preds = %0, %1
  %2 = phi i32 [ 0, %0 ], [ %15, %1 ]
  %3 = phi i32 [ 9, %0 ], [ %5, %1 ]
  %4 = mul i32 %3, 1664525
  %5 = add i32 %4, 1013904223
  %6 = lshr i32 %5, 24
  %7 = trunc nuw i32 %6 to i8
  %8 = getelementptr inbounds nuw i8, ptr @picture, i32 %2
  store i8 %7, ptr %8, align 1, !tbaa !12
  %9 = lshr i32 %5, 16
  %10 = trunc i32 %9 to i8
  %11 = getelementptr inbounds nuw i8, ptr %8, i32 1
  store i8 %10, ptr %11, align 1, !tbaa !12
  %12 = lshr i32 %5, 8
  %13 = trunc i32 %12 to i8
  %14 = getelementptr inbounds nuw i8, ptr %8, i32 2
  store i8 %13, ptr %14, align 1, !tbaa !12
  %15 = add nuw nsw i32 %2, 3
  %16 = icmp samesign ult i32 %2, 1533
  br i1 %16, label %1, label %17, !llvm.loop !15

17:                                               ; preds = %1
  tail call void @rgb2yuv(ptr noundef nonnull @picture, ptr noundef nonnull @luma, ptr noundef nonnull @blue, ptr noundef nonnull @red, ptr noundef nonnull @matrix, i32 noundef 256) #2
  br label %73

18:                                               ; preds = %73
  tail call void @rgb2yuv(ptr noundef nonnull @picture, ptr noundef nonnull @luma, ptr noundef nonnull @blue, ptr noundef nonnull @red, ptr noundef nonnull getelementptr inbounds nuw (i8, ptr @matrix, i32 18), i32 noundef 256) #2
  br label %19

19:                                               ; preds = %19, %18
  %20 = phi i32 [ 0, %18 ], [ %43, %19 ]
  %21 = phi i32 [ %96, %18 ], [ %42, %19 ]
  %22 = mul i32 %21, 31
  %23 = shl nuw nsw i32 %20, 1
  %24 = getelementptr inbounds nuw i8, ptr @luma, i32 %23
  %25 = load i8, ptr %24, align 1, !tbaa !12
  %26 = zext i8 %25 to i32
  %27 = getelementptr inbounds nuw i8, ptr %24, i32 1
  %28 = load i8, ptr %27, align 1, !tbaa !12
  %29 = zext i8 %28 to i32
  %30 = shl nuw nsw i32 %29, 1
  %31 = getelementptr inbounds nuw i8, ptr @blue, i32 %20
  %32 = load i8, ptr %31, align 1, !tbaa !12
  %33 = zext i8 %32 to i32
  %34 = shl nuw nsw i32 %33, 2
  %35 = getelementptr inbounds nuw i8, ptr @red, i32 %20
  %36 = load i8, ptr %35, align 1, !tbaa !12
  %37 = zext i8 %36 to i32
  %38 = shl nuw nsw i32 %37, 3
  %39 = add i32 %22, %26
  %40 = add i32 %39, %30
  %41 = add i32 %40, %34
  %42 = add i32 %41, %38
  %43 = add nuw nsw i32 %20, 1
  %44 = icmp eq i32 %43, 256
  br i1 %44, label %45, label %19, !llvm.loop !16

45:                                               ; preds = %19
  tail call void @rgb2yuv(ptr noundef nonnull @picture, ptr noundef nonnull @luma, ptr noundef nonnull @blue, ptr noundef nonnull @red, ptr noundef nonnull getelementptr inbounds nuw (i8, ptr @matrix, i32 36), i32 noundef 256) #2
  br label %46

46:                                               ; preds = %46, %45
  %47 = phi i32 [ 0, %45 ], [ %70, %46 ]
  %48 = phi i32 [ %42, %45 ], [ %69, %46 ]
  %49 = mul i32 %48, 31
  %50 = shl nuw nsw i32 %47, 1
  %51 = getelementptr inbounds nuw i8, ptr @luma, i32 %50
  %52 = load i8, ptr %51, align 1, !tbaa !12
  %53 = zext i8 %52 to i32
  %54 = getelementptr inbounds nuw i8, ptr %51, i32 1
  %55 = load i8, ptr %54, align 1, !tbaa !12
  %56 = zext i8 %55 to i32
  %57 = shl nuw nsw i32 %56, 1
  %58 = getelementptr inbounds nuw i8, ptr @blue, i32 %47
  %59 = load i8, ptr %58, align 1, !tbaa !12
  %60 = zext i8 %59 to i32
  %61 = shl nuw nsw i32 %60, 2
  %62 = getelementptr inbounds nuw i8, ptr @red, i32 %47
  %63 = load i8, ptr %62, align 1, !tbaa !12
  %64 = zext i8 %63 to i32
  %65 = shl nuw nsw i32 %64, 3
  %66 = add i32 %49, %53
  %67 = add i32 %66, %57
  %68 = add i32 %67, %61
  %69 = add i32 %68, %65
  %70 = add nuw nsw i32 %47, 1
  %71 = icmp eq i32 %70, 256
  br i1 %71, label %72, label %46, !llvm.loop !16

72:                                               ; preds = %46
  ret i32 %69

73:                                               ; preds = %17, %73
  %74 = phi i32 [ 0, %17 ], [ %97, %73 ]
  %75 = phi i32 [ 0, %17 ], [ %96, %73 ]
  %76 = mul i32 %75, 31
  %77 = shl nuw nsw i32 %74, 1
  %78 = getelementptr inbounds nuw i8, ptr @luma, i32 %77
  %79 = load i8, ptr %78, align 1, !tbaa !12
  %80 = zext i8 %79 to i32
  %81 = getelementptr inbounds nuw i8, ptr %78, i32 1
  %82 = load i8, ptr %81, align 1, !tbaa !12
  %83 = zext i8 %82 to i32
  %84 = shl nuw nsw i32 %83, 1
  %85 = getelementptr inbounds nuw i8, ptr @blue, i32 %74
  %86 = load i8, ptr %85, align 1, !tbaa !12
  %87 = zext i8 %86 to i32
  %88 = shl nuw nsw i32 %87, 2
  %89 = getelementptr inbounds nuw i8, ptr @red, i32 %74
  %90 = load i8, ptr %89, align 1, !tbaa !12
  %91 = zext i8 %90 to i32
  %92 = shl nuw nsw i32 %91, 3
  %93 = add i32 %76, %80
  %94 = add i32 %93, %84
  %95 = add i32 %94, %88
  %96 = add i32 %95, %92
  %97 = add nuw nsw i32 %74, 1
  %98 = icmp eq i32 %97, 256
  br i1 %98, label %18, label %73, !llvm.loop !16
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
!12 = !{!8, !8, i64 0}
!13 = distinct !{!13, !14}
!14 = !{!"llvm.loop.mustprogress"}
!15 = distinct !{!15, !14}
!16 = distinct !{!16, !14}

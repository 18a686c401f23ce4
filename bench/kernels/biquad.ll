; ModuleID = 'biquad.c'
source_filename = "biquad.c"
target datalayout = "e-m:e-p:32:32-i64:64-n32-S128"
target triple = "riscv32-unknown-unknown-elf"

@input = internal global [320 x i16] zeroinitializer, align 2
@state = internal global [16 x i16] zeroinitializer, align 2
@output = internal global [320 x i16] zeroinitializer, align 2
@coefs = internal constant [20 x i16] [i16 1014, i16 2028, i16 1014, i16 -17180, i16 4852, i16 1106, i16 2212, i16 1106, i16 -18727, i16 6763, i16 1277, i16 2554, i16 1277, i16 -21642, i16 10367, i16 1470, i16 2940, i16 1470, i16 -23900, i16 13400], align 2

; Function Attrs: nofree noinline norecurse nosync nounwind memory(argmem: readwrite)
define dso_local void @biquad(ptr noalias noundef readonly captures(none) %0, ptr noalias noundef writeonly captures(none) %1, ptr noalias noundef readonly captures(none) %2, ptr noalias noundef captures(none) %3, i32 noundef %4, i32 noundef %5) local_unnamed_addr #0 {
  %7 = icmp sgt i32 %4, 0
  br i1 %7, label %8, label %10

8:                                                ; preds = %6
  %9 = icmp sgt i32 %5, 0
  br label %11

10:                                               ; preds = %17, %6
  ret void

11:                                               ; preds = %8, %17
  %12 = phi i32 [ 0, %8 ], [ %20, %17 ]
  %13 = getelementptr inbounds nuw i16, ptr %0, i32 %12
  %14 = load i16, ptr %13, align 2, !tbaa !10
  br i1 %9, label %15, label %17

15:                                               ; preds = %11
  %16 = sext i16 %14 to i32
  br label %22

17:                                               ; preds = %22, %11
  %18 = phi i16 [ %14, %11 ], [ %66, %22 ]
  %19 = getelementptr inbounds nuw i16, ptr %1, i32 %12
  store i16 %18, ptr %19, align 2, !tbaa !10
  %20 = add nuw nsw i32 %12, 1
  %21 = icmp eq i32 %20, %4
  br i1 %21, label %10, label %11, !llvm.loop !12

22:                                               ; preds = %15, %22
  %23 = phi i32 [ %67, %22 ], [ 0, %15 ]
  %24 = phi i32 [ %64, %22 ], [ %16, %15 ]
  %25 = phi ptr [ %69, %22 ], [ %3, %15 ]
  %26 = phi ptr [ %68, %22 ], [ %2, %15 ]
  %27 = load i16, ptr %26, align 2, !tbaa !10
  %28 = sext i16 %27 to i32
  %29 = mul nsw i32 %24, %28
  %30 = getelementptr inbounds nuw i8, ptr %26, i32 2
  %31 = load i16, ptr %30, align 2, !tbaa !10
  %32 = sext i16 %31 to i32
  %33 = load i16, ptr %25, align 2, !tbaa !10
  %34 = sext i16 %33 to i32
  %35 = mul nsw i32 %34, %32
  %36 = getelementptr inbounds nuw i8, ptr %26, i32 4
  %37 = load i16, ptr %36, align 2, !tbaa !10
  %38 = sext i16 %37 to i32
  %39 = getelementptr inbounds nuw i8, ptr %25, i32 2
  %40 = load i16, ptr %39, align 2, !tbaa !10
  %41 = sext i16 %40 to i32
  %42 = mul nsw i32 %41, %38
  %43 = getelementptr inbounds nuw i8, ptr %26, i32 6
  %44 = load i16, ptr %43, align 2, !tbaa !10
  %45 = sext i16 %44 to i32
  %46 = getelementptr inbounds nuw i8, ptr %25, i32 4
  %47 = load i16, ptr %46, align 2, !tbaa !10
  %48 = sext i16 %47 to i32
  %49 = getelementptr inbounds nuw i8, ptr %26, i32 8
  %50 = load i16, ptr %49, align 2, !tbaa !10
  %51 = sext i16 %50 to i32
  %52 = getelementptr inbounds nuw i8, ptr %25, i32 6
  %53 = load i16, ptr %52, align 2, !tbaa !10
  %54 = sext i16 %53 to i32
  %55 = mul nsw i32 %48, %45
  %56 = mul nsw i32 %54, %51
  %57 = add i32 %56, %55
  %58 = add nsw i32 %29, 8192
  %59 = add i32 %58, %35
  %60 = add i32 %59, %42
  %61 = sub i32 %60, %57
  %62 = ashr i32 %61, 14
  %63 = tail call i32 @llvm.smax.i32(i32 %62, i32 -32768)
  %64 = tail call i32 @llvm.smin.i32(i32 %63, i32 32767)
  store i16 %33, ptr %39, align 2, !tbaa !10
  %65 = trunc nsw i32 %24 to i16
  store i16 %65, ptr %25, align 2, !tbaa !10
  store i16 %47, ptr %52, align 2, !tbaa !10
  %66 = trunc nsw i32 %64 to i16
  store i16 %66, ptr %46, align 2, !tbaa !10
  %67 = add nuw nsw i32 %23, 1
  %68 = getelementptr inbounds nuw i8, ptr %26, i32 10
  %69 = getelementptr inbounds nuw i8, ptr %25, i32 8
  %70 = icmp eq i32 %67, %5
  br i1 %70, label %17, label %22, !llvm.loop !14
}

; Function Attrs: nofree norecurse nosync nounwind memory(readwrite, argmem: none, inaccessiblemem: none, target_mem0: none, target_mem1: none)
define dso_local i32 @run() local_unnamed_addr #1 {
  br label %1

1:                                                ; preds = %0, %1
  %2 = phi i32 [ 0, %0 ], [ %10, %1 ]
  %3 = phi i32 [ 2, %0 ], [ %5, %1 ]
  %4 = mul i32 %3, 1664525
  %5 = add i32 %4, 1013904223
  %6 = lshr i32 %5, 16
  %7 = trunc nuw i32 %6 to i16
  %8 = xor i16 %7, -32768
  %9 = getelementptr inbounds nuw i16, ptr @input, i32 %2
  store i16 %8, ptr %9, align 2, !tbaa !10
  %10 = add nuw nsw i32 %2, 1
  %11 = icmp eq i32 %10, 320
  br i1 %11, label %12, label %1, !llvm.loop !15

12:                                               ; preds = %1
  store i16 0, ptr @state, align 2, !tbaa !10
  store i16 0, ptr getelementptr inbounds nuw (i8, ptr @state, i32 2), align 2, !tbaa !10
  store i16 0, ptr getelementptr inbounds nuw (i8, ptr @state, i32 4), align 2, !tbaa !10
  store i16 0, ptr getelementptr inbounds nuw (i8, ptr @state, i32 6), align 2, !tbaa !10
  store i16 0, ptr getelementptr inbounds nuw (i8, ptr @state, i32 8), align 2, !tbaa !10
  store i16 0, ptr getelementptr inbounds nuw (i8, ptr @state, i32 10), align 2, !tbaa !10
  store i16 0, ptr getelementptr inbounds nuw (i8, ptr @state, i32 12), align 2, !tbaa !10
  store i16 0, ptr getelementptr inbounds nuw (i8, ptr @state, i32 14), align 2, !tbaa !10
  store i16 0, ptr getelementptr inbounds nuw (i8, ptr @state, i32 16), align 2, !tbaa !10
  store i16 0, ptr getelementptr inbounds nuw (i8, ptr @state, i32 18), align 2, !tbaa !10
  store i16 0, ptr getelementptr inbounds nuw (i8, ptr @state, i32 20), align 2, !tbaa !10
  store i16 0, ptr getelementptr inbounds nuw (i8, ptr @state, i32 22), align 2, !tbaa !10
  store i16 0, ptr getelementptr inbounds nuw (i8, ptr @state, i32 24), align 2, !tbaa !10
  store i16 0, ptr getelementptr inbounds nuw (i8, ptr @state, i32 26), align 2, !tbaa !10
  store i16 0, ptr getelementptr inbounds nuw (i8, ptr @state, i32 28), align 2, !tbaa !10
  store i16 0, ptr getelementptr inbounds nuw (i8, ptr @state, i32 30), align 2, !tbaa !10
  tail call void @biquad(ptr noundef nonnull @input, ptr noundef nonnull @output, ptr noundef nonnull @coefs, ptr noundef nonnull @state, i32 noundef 320, i32 noundef 4) #3
  br label %14

13:                                               ; preds = %14
  ret i32 %21

14:                                               ; preds = %12, %14
  %15 = phi i32 [ 0, %12 ], [ %22, %14 ]
  %16 = phi i32 [ 0, %12 ], [ %21, %14 ]
  %17 = mul i32 %16, 31
  %18 = getelementptr inbounds nuw i16, ptr @output, i32 %15
  %19 = load i16, ptr %18, align 2, !tbaa !10
  %20 = sext i16 %19 to i32
  %21 = add i32 %17, %20
  %22 = add nuw nsw i32 %15, 1
  %23 = icmp eq i32 %22, 320
  br i1 %23, label %13, label %14, !llvm.loop !16
}

; Function Attrs: nocallback nocreateundeforpoison nofree nosync nounwind speculatable willreturn memory(none)
declare i32 @llvm.smin.i32(i32, i32) #2

; Function Attrs: nocallback nocreateundeforpoison nofree nosync nounwind speculatable willreturn memory(none)
declare i32 @llvm.smax.i32(i32, i32) #2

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
!10 = !{!11, !11, i64 0}
!11 = !{!"short", !8, i64 0}
!12 = distinct !{!12, !13}
!13 = !{!"llvm.loop.mustprogress"}
!14 = distinct !{!14, !13}
!15 = distinct !{!15, !13}
!16 = distinct !{!16, !13}

; ModuleID = 'agc64.c'
source_filename = "agc64.c"
target datalayout = "e-m:e-p:32:32-i64:64-n32-S128"
target triple = "riscv32-unknown-unknown-elf"

@input = internal global [768 x i32] zeroinitializer, align 4
@output = internal global [768 x i32] zeroinitializer, align 4

; Function Attrs: nofree noinline norecurse nosync nounwind memory(argmem: readwrite)
define dso_local i32 @agc(ptr noalias noundef readonly captures(none) %0, ptr noalias noundef writeonly captures(none) %1, i32 noundef %2, i32 noundef %3, i64 noundef %4) local_unnamed_addr #0 {
  %6 = icmp sgt i32 %2, 0
  br i1 %6, label %21, label %7

7:                                                ; preds = %21, %5
  %8 = phi i64 [ 1, %5 ], [ %30, %21 ]
  %9 = phi i32 [ 0, %5 ], [ %27, %21 ]
  %10 = sdiv i32 %9, %2
  %11 = shl i64 %4, 16
  %12 = udiv i64 %11, %8
  %13 = tail call i64 @llvm.umin.i64(i64 %12, i64 1048576)
  %14 = trunc nuw nsw i64 %13 to i32
  %15 = sub nsw i32 %14, %3
  %16 = freeze i32 %15
  %17 = sdiv i32 %16, %2
  %18 = mul i32 %17, %2
  %19 = sub i32 %16, %18
  %20 = add nsw i32 %19, %3
  br i1 %6, label %35, label %33

21:                                               ; preds = %5, %21
  %22 = phi i32 [ %27, %21 ], [ 0, %5 ]
  %23 = phi i64 [ %30, %21 ], [ 1, %5 ]
  %24 = phi i32 [ %31, %21 ], [ 0, %5 ]
  %25 = getelementptr inbounds nuw i32, ptr %0, i32 %24
  %26 = load i32, ptr %25, align 4, !tbaa !6
  %27 = add nsw i32 %26, %22
  %28 = sext i32 %26 to i64
  %29 = mul nsw i64 %28, %28
  %30 = add i64 %29, %23
  %31 = add nuw nsw i32 %24, 1
  %32 = icmp eq i32 %31, %2
  br i1 %32, label %7, label %21, !llvm.loop !10

33:                                               ; preds = %35, %7
  %34 = phi i32 [ %20, %7 ], [ %38, %35 ]
  ret i32 %34

35:                                               ; preds = %7, %35
  %36 = phi i32 [ %38, %35 ], [ %20, %7 ]
  %37 = phi i32 [ %51, %35 ], [ 0, %7 ]
  %38 = add nsw i32 %36, %17
  %39 = getelementptr inbounds nuw i32, ptr %0, i32 %37
  %40 = load i32, ptr %39, align 4, !tbaa !6
  %41 = sub nsw i32 %40, %10
  %42 = sext i32 %41 to i64
  %43 = sext i32 %38 to i64
  %44 = mul nsw i64 %42, %43
  %45 = add nsw i64 %44, 32768
  %46 = ashr i64 %45, 16
  %47 = tail call i64 @llvm.smax.i64(i64 %46, i64 -8388608)
  %48 = tail call i64 @llvm.smin.i64(i64 %47, i64 8388607)
  %49 = trunc nsw i64 %48 to i32
  %50 = getelementptr inbounds nuw i32, ptr %1, i32 %37
  store i32 %49, ptr %50, align 4, !tbaa !6
  %51 = add nuw nsw i32 %37, 1
  %52 = icmp eq i32 %51, %2
  br i1 %52, label %33, label %35, !llvm.loop !12
}

; Function Attrs: nofree norecurse nosync nounwind memory(readwrite, argmem: none, inaccessiblemem: none, target_mem0: none, target_mem1: none)
define dso_local i32 @run() local_unnamed_addr #1 {
  br label %1

1:                                                ; preds = %0, %1
  %2 = phi i32 [ 0, %0 ], [ %11, %1 ]
  %3 = phi i32 [ 16, %0 ], [ %5, %1 ]
  %4 = mul i32 %3, 1664525
  %5 = add i32 %4, 1013904223
  %6 = lshr i32 %5, 8
  %7 = add nsw i32 %6, -8388608
  %8 = lshr i32 %2, 8
  %9 = ashr i32 %7, %8
  %10 = getelementptr inbounds nuw i32, ptr @input, i32 %2
  store i32 %9, ptr %10, align 4, !tbaa !6
  %11 = add nuw nsw i32 %2, 1
  %12 = icmp eq i32 %11, 768
  br i1 %12, label %13, label %1, !llvm.loop !13

13:                                               ; preds = %1, %13
  %14 = phi i32 [ %19, %13 ], [ 0, %1 ]
  %15 = phi i32 [ %18, %13 ], [ 65536, %1 ]
  %16 = getelementptr inbounds nuw i32, ptr @input, i32 %14
  %17 = getelementptr inbounds nuw i32, ptr @output, i32 %14
  %18 = tail call i32 @agc(ptr noundef nonnull %16, ptr noundef nonnull %17, i32 noundef 32, i32 noundef %15, i64 noundef 263882790666240) #3
  %19 = add nuw nsw i32 %14, 32
  %20 = icmp samesign ult i32 %14, 736
  br i1 %20, label %13, label %21, !llvm.loop !14

21:                                               ; preds = %13, %21
  %22 = phi i32 [ %27, %21 ], [ 0, %13 ]
  %23 = phi i32 [ %26, %21 ], [ %18, %13 ]
  %24 = getelementptr inbounds nuw i32, ptr @output, i32 %22
  %25 = getelementptr inbounds nuw i32, ptr @input, i32 %22
  %26 = tail call i32 @agc(ptr noundef nonnull %24, ptr noundef nonnull %25, i32 noundef 32, i32 noundef %23, i64 noundef 158329674399744) #3
  %27 = add nuw nsw i32 %22, 32
  %28 = icmp samesign ult i32 %22, 736
  br i1 %28, label %21, label %31, !llvm.loop !15

29:                                               ; preds = %31
  %30 = add i32 %37, %26
  ret i32 %30

31:                                               ; preds = %21, %31
  %32 = phi i32 [ %38, %31 ], [ 0, %21 ]
  %33 = phi i32 [ %37, %31 ], [ 0, %21 ]
  %34 = mul i32 %33, 31
  %35 = getelementptr inbounds nuw i32, ptr @input, i32 %32
  %36 = load i32, ptr %35, align 4, !tbaa !6
  %37 = add i32 %36, %34
  %38 = add nuw nsw i32 %32, 1
  %39 = icmp eq i32 %38, 768
  br i1 %39, label %29, label %31, !llvm.loop !16
}

; Function Attrs: nocallback nocreateundeforpoison nofree nosync nounwind speculatable willreturn memory(none)
declare i64 @llvm.umin.i64(i64, i64) #2

; Function Attrs: nocallback nocreateundeforpoison nofree nosync nounwind speculatable willreturn memory(none)
declare i64 @llvm.smin.i64(i64, i64) #2

; Function Attrs: nocallback nocreateundeforpoison nofree nosync nounwind speculatable willreturn memory(none)
declare i64 @llvm.smax.i64(i64, i64) #2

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
!12 = distinct !{!12, !11}
!13 = distinct !{!13, !11}
!14 = distinct !{!14, !11}
!15 = distinct !{!15, !11}
!16 = distinct !{!16, !11}

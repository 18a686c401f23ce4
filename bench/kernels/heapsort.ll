; ModuleID = 'heapsort.c'
source_filename = "heapsort.c"
target datalayout = "e-m:e-p:32:32-i64:64-n32-S128"
target triple = "riscv32-unknown-unknown-elf"

@keys = internal global [384 x i32] zeroinitializer, align 4

; Function Attrs: nofree noinline norecurse nosync nounwind memory(argmem: readwrite)
define dso_local void @heap_sort(ptr noundef captures(none) %0, i32 noundef %1) local_unnamed_addr #0 {
  %3 = icmp sgt i32 %1, 1
  br i1 %3, label %4, label %41

4:                                                ; preds = %2
  %5 = lshr i32 %1, 1
  br label %6

6:                                                ; preds = %4, %37
  %7 = phi i32 [ %8, %37 ], [ %5, %4 ]
  %8 = add nsw i32 %7, -1
  %9 = getelementptr inbounds nuw i32, ptr %0, i32 %8
  %10 = load i32, ptr %9, align 4, !tbaa !6
  %11 = shl nuw nsw i32 %8, 1
  %12 = or disjoint i32 %11, 1
  %13 = icmp slt i32 %12, %1
  br i1 %13, label %14, label %37

14:                                               ; preds = %6, %32
  %15 = phi i32 [ %35, %32 ], [ %12, %6 ]
  %16 = phi i32 [ %34, %32 ], [ %11, %6 ]
  %17 = phi i32 [ %28, %32 ], [ %8, %6 ]
  %18 = add nuw nsw i32 %16, 2
  %19 = icmp slt i32 %18, %1
  br i1 %19, label %20, label %27

20:                                               ; preds = %14
  %21 = getelementptr inbounds nuw i32, ptr %0, i32 %18
  %22 = load i32, ptr %21, align 4, !tbaa !6
  %23 = getelementptr inbounds nuw i32, ptr %0, i32 %15
  %24 = load i32, ptr %23, align 4, !tbaa !6
  %25 = icmp sgt i32 %22, %24
  %26 = select i1 %25, i32 %18, i32 %15
  br label %27

27:                                               ; preds = %20, %14
  %28 = phi i32 [ %15, %14 ], [ %26, %20 ]
  %29 = getelementptr inbounds nuw i32, ptr %0, i32 %28
  %30 = load i32, ptr %29, align 4, !tbaa !6
  %31 = icmp sgt i32 %30, %10
  br i1 %31, label %32, label %37

32:                                               ; preds = %27
  %33 = getelementptr inbounds nuw i32, ptr %0, i32 %17
  store i32 %30, ptr %33, align 4, !tbaa !6
  %34 = shl nuw nsw i32 %28, 1
  %35 = or disjoint i32 %34, 1
  %36 = icmp slt i32 %35, %1
  br i1 %36, label %14, label %37, !llvm.loop !10

37:                                               ; preds = %27, %32, %6
  %38 = phi i32 [ %8, %6 ], [ %28, %32 ], [ %17, %27 ]
  %39 = getelementptr inbounds nuw i32, ptr %0, i32 %38
  store i32 %10, ptr %39, align 4, !tbaa !6
  %40 = icmp sgt i32 %7, 1
  br i1 %40, label %6, label %42, !llvm.loop !12

41:                                               ; preds = %73, %2, %49
  ret void

42:                                               ; preds = %37, %73
  %43 = phi i32 [ %44, %73 ], [ %1, %37 ]
  %44 = add nsw i32 %43, -1
  %45 = getelementptr inbounds nuw i32, ptr %0, i32 %44
  %46 = load i32, ptr %45, align 4, !tbaa !6
  %47 = load i32, ptr %0, align 4, !tbaa !6
  store i32 %47, ptr %45, align 4, !tbaa !6
  %48 = icmp eq i32 %43, 2
  br i1 %48, label %49, label %50

49:                                               ; preds = %42
  store i32 %46, ptr %0, align 4, !tbaa !6
  br label %41

50:                                               ; preds = %42, %68
  %51 = phi i32 [ %71, %68 ], [ 1, %42 ]
  %52 = phi i32 [ %70, %68 ], [ 0, %42 ]
  %53 = phi i32 [ %64, %68 ], [ 0, %42 ]
  %54 = add nuw nsw i32 %52, 2
  %55 = icmp slt i32 %54, %44
  br i1 %55, label %56, label %63

56:                                               ; preds = %50
  %57 = getelementptr inbounds nuw i32, ptr %0, i32 %54
  %58 = load i32, ptr %57, align 4, !tbaa !6
  %59 = getelementptr inbounds nuw i32, ptr %0, i32 %51
  %60 = load i32, ptr %59, align 4, !tbaa !6
  %61 = icmp sgt i32 %58, %60
  %62 = select i1 %61, i32 %54, i32 %51
  br label %63

63:                                               ; preds = %56, %50
  %64 = phi i32 [ %51, %50 ], [ %62, %56 ]
  %65 = getelementptr inbounds nuw i32, ptr %0, i32 %64
  %66 = load i32, ptr %65, align 4, !tbaa !6
  %67 = icmp sgt i32 %66, %46
  br i1 %67, label %68, label %73

68:                                               ; preds = %63
  %69 = getelementptr inbounds nuw i32, ptr %0, i32 %53
  store i32 %66, ptr %69, align 4, !tbaa !6
  %70 = shl nuw nsw i32 %64, 1
  %71 = or disjoint i32 %70, 1
  %72 = icmp slt i32 %71, %44
  br i1 %72, label %50, label %73, !llvm.loop !10

73:                                               ; preds = %63, %68
  %74 = phi i32 [ %64, %68 ], [ %53, %63 ]
  %75 = getelementptr inbounds nuw i32, ptr %0, i32 %74
  store i32 %46, ptr %75, align 4, !tbaa !6
  %76 = icmp sgt i32 %43, 2
  br i1 %76, label %42, label %41, !llvm.loop !13
}

; Function Attrs: nofree norecurse nosync nounwind memory(readwrite, argmem: none, inaccessiblemem: none, target_mem0: none, target_mem1: none)
define dso_local i32 @run() local_unnamed_addr #1 {
  br label %2

1:                                                ; preds = %2
  tail call void @heap_sort(ptr noundef nonnull @keys, i32 noundef 384) #2
  br label %13

2:                                                ; preds = %0, %2
  %3 = phi i32 [ 0, %0 ], [ %10, %2 ]
  %4 = phi i32 [ 15, %0 ], [ %6, %2 ]
  %5 = mul i32 %4, 1664525
  %6 = add i32 %5, 1013904223
  %7 = lshr i32 %6, 8
  %8 = add nsw i32 %7, -8388608
  %9 = getelementptr inbounds nuw i32, ptr @keys, i32 %3
  store i32 %8, ptr %9, align 4, !tbaa !6
  %10 = add nuw nsw i32 %3, 1
  %11 = icmp eq i32 %10, 384
  br i1 %11, label %1, label %2, !llvm.loop !14

12:                                               ; preds = %13
  ret i32 %19

13:                                               ; preds = %1, %13
  %14 = phi i32 [ 0, %1 ], [ %20, %13 ]
  %15 = phi i32 [ 0, %1 ], [ %19, %13 ]
  %16 = mul i32 %15, 31
  %17 = getelementptr inbounds nuw i32, ptr @keys, i32 %14
  %18 = load i32, ptr %17, align 4, !tbaa !6
  %19 = add i32 %18, %16
  %20 = add nuw nsw i32 %14, 1
  %21 = icmp eq i32 %20, 384
  br i1 %21, label %12, label %13, !llvm.loop !15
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
!12 = distinct !{!12, !11}
!13 = distinct !{!13, !11}
!14 = distinct !{!14, !11}
!15 = distinct !{!15, !11}

; ModuleID = 'crc32.c'
source_filename = "crc32.c"
target datalayout = "e-m:e-p:32:32-i64:64-n32-S128"
target triple = "riscv32-unknown-unknown-elf"

@table = internal global [256 x i32] zeroinitializer, align 4
@message = internal global [512 x i8] zeroinitializer, align 1

; Function Attrs: nofree noinline norecurse nosync nounwind memory(argmem: read)
define dso_local i32 @crc32_update(i32 noundef %0, ptr noalias noundef readonly captures(none) %1, i32 noundef %2, ptr noalias noundef readonly captures(none) %3) local_unnamed_addr #0 {
  %5 = icmp sgt i32 %2, 0
  br i1 %5, label %6, label %10

6:                                                ; preds = %4
  %7 = xor i32 %0, -1
  br label %12

8:                                                ; preds = %12
  %9 = xor i32 %23, -1
  br label %10

10:                                               ; preds = %8, %4
  %11 = phi i32 [ %0, %4 ], [ %9, %8 ]
  ret i32 %11

12:                                               ; preds = %6, %12
  %13 = phi i32 [ %24, %12 ], [ 0, %6 ]
  %14 = phi i32 [ %23, %12 ], [ %7, %6 ]
  %15 = getelementptr inbounds nuw i8, ptr %1, i32 %13
  %16 = load i8, ptr %15, align 1, !tbaa !10
  %17 = trunc i32 %14 to i8
  %18 = xor i8 %16, %17
  %19 = zext i8 %18 to i32
  %20 = getelementptr inbounds nuw i32, ptr %3, i32 %19
  %21 = load i32, ptr %20, align 4, !tbaa !6
  %22 = lshr i32 %14, 8
  %23 = xor i32 %21, %22
  %24 = add nuw nsw i32 %13, 1
  %25 = icmp eq i32 %24, %2
  br i1 %25, label %8, label %12, !llvm.loop !11
}

; Function Attrs: nofree norecurse nosync nounwind memory(readwrite, argmem: none, inaccessiblemem: none, target_mem0: none, target_mem1: none)
define dso_local i32 @run() local_unnamed_addr #1 {
  %1 = load i32, ptr @table, align 4, !tbaa !6
  %2 = xor i32 %1, -306674912
  store i32 %2, ptr getelementptr inbounds nuw (i8, ptr @table, i32 512), align 4, !tbaa !6
  %3 = xor i32 %1, 1994146192
  store i32 %3, ptr getelementptr inbounds nuw (i8, ptr @table, i32 256), align 4, !tbaa !6
  %4 = xor i32 %1, -1687895376
  store i32 %4, ptr getelementptr inbounds nuw (i8, ptr @table, i32 768), align 4, !tbaa !6
  %5 = xor i32 %1, 997073096
  store i32 %5, ptr getelementptr inbounds nuw (i8, ptr @table, i32 128), align 4, !tbaa !6
  %6 = xor i32 %1, 1303535960
  store i32 %6, ptr getelementptr inbounds nuw (i8, ptr @table, i32 384), align 4, !tbaa !6
  %7 = xor i32 %1, -690576408
  store i32 %7, ptr getelementptr inbounds nuw (i8, ptr @table, i32 640), align 4, !tbaa !6
  %8 = xor i32 %1, -1609899400
  store i32 %8, ptr getelementptr inbounds nuw (i8, ptr @table, i32 896), align 4, !tbaa !6
  %9 = xor i32 %1, 498536548
  store i32 %9, ptr getelementptr inbounds nuw (i8, ptr @table, i32 64), align 4, !tbaa !6
  %10 = xor i32 %1, 651767980
  store i32 %10, ptr getelementptr inbounds nuw (i8, ptr @table, i32 192), align 4, !tbaa !6
  %11 = xor i32 %1, 1802195444
  store i32 %11, ptr getelementptr inbounds nuw (i8, ptr @table, i32 320), align 4, !tbaa !6
  %12 = xor i32 %1, 1342533948
  store i32 %12, ptr getelementptr inbounds nuw (i8, ptr @table, i32 448), align 4, !tbaa !6
  %13 = xor i32 %1, -267414716
  store i32 %13, ptr getelementptr inbounds nuw (i8, ptr @table, i32 576), align 4, !tbaa !6
  %14 = xor i32 %1, -882789492
  store i32 %14, ptr getelementptr inbounds nuw (i8, ptr @table, i32 704), align 4, !tbaa !6
  %15 = xor i32 %1, -2032938284
  store i32 %15, ptr getelementptr inbounds nuw (i8, ptr @table, i32 832), align 4, !tbaa !6
  %16 = xor i32 %1, -1111625188
  store i32 %16, ptr getelementptr inbounds nuw (i8, ptr @table, i32 960), align 4, !tbaa !6
  %17 = xor i32 %1, 249268274
  store i32 %17, ptr getelementptr inbounds nuw (i8, ptr @table, i32 32), align 4, !tbaa !6
  %18 = xor i32 %1, 325883990
  store i32 %18, ptr getelementptr inbounds nuw (i8, ptr @table, i32 96), align 4, !tbaa !6
  %19 = xor i32 %1, 901097722
  store i32 %19, ptr getelementptr inbounds nuw (i8, ptr @table, i32 160), align 4, !tbaa !6
  %20 = xor i32 %1, 671266974
  store i32 %20, ptr getelementptr inbounds nuw (i8, ptr @table, i32 224), align 4, !tbaa !6
  %21 = xor i32 %1, 2013776290
  store i32 %21, ptr getelementptr inbounds nuw (i8, ptr @table, i32 288), align 4, !tbaa !6
  %22 = xor i32 %1, 1706088902
  store i32 %22, ptr getelementptr inbounds nuw (i8, ptr @table, i32 352), align 4, !tbaa !6
  %23 = xor i32 %1, 1131014506
  store i32 %23, ptr getelementptr inbounds nuw (i8, ptr @table, i32 416), align 4, !tbaa !6
  %24 = xor i32 %1, 1591671054
  store i32 %24, ptr getelementptr inbounds nuw (i8, ptr @table, i32 480), align 4, !tbaa !6
  %25 = xor i32 %1, -480048366
  store i32 %25, ptr getelementptr inbounds nuw (i8, ptr @table, i32 544), align 4, !tbaa !6
  %26 = xor i32 %1, -19653770
  store i32 %26, ptr getelementptr inbounds nuw (i8, ptr @table, i32 608), align 4, !tbaa !6
  %27 = xor i32 %1, -670225446
  store i32 %27, ptr getelementptr inbounds nuw (i8, ptr @table, i32 672), align 4, !tbaa !6
  %28 = xor i32 %1, -977650754
  store i32 %28, ptr getelementptr inbounds nuw (i8, ptr @table, i32 736), align 4, !tbaa !6
  %29 = xor i32 %1, -1782625662
  store i32 %29, ptr getelementptr inbounds nuw (i8, ptr @table, i32 800), align 4, !tbaa !6
  %30 = xor i32 %1, -2012718362
  store i32 %30, ptr getelementptr inbounds nuw (i8, ptr @table, i32 864), align 4, !tbaa !6
  %31 = xor i32 %1, -1362007478
  store i32 %31, ptr getelementptr inbounds nuw (i8, ptr @table, i32 928), align 4, !tbaa !6
  %32 = xor i32 %1, -1285129682
  store i32 %32, ptr getelementptr inbounds nuw (i8, ptr @table, i32 992), align 4, !tbaa !6
  br label %33

33:                                               ; preds = %33, %0
  %34 = phi i32 [ 0, %0 ], [ %39, %33 ]
  %35 = getelementptr inbounds nuw i32, ptr @table, i32 %34
  %36 = load i32, ptr %35, align 4, !tbaa !6
  %37 = xor i32 %36, 124634137
  %38 = getelementptr inbounds nuw i32, ptr getelementptr inbounds nuw (i8, ptr @table, i32 16), i32 %34
  store i32 %37, ptr %38, align 4, !tbaa !6
  %39 = add nuw nsw i32 %34, 8
  %40 = icmp samesign ult i32 %34, 248
  br i1 %40, label %33, label %41, !llvm.loop !13

41:                                               ; preds = %33, %41
  %42 = phi i32 [ %47, %41 ], [ 0, %33 ]
  %43 = getelementptr inbounds nuw i32, ptr @table, i32 %42
  %44 = load i32, ptr %43, align 4, !tbaa !6
  %45 = xor i32 %44, -301047508
  %46 = getelementptr inbounds nuw i32, ptr getelementptr inbounds nuw (i8, ptr @table, i32 8), i32 %42
  store i32 %45, ptr %46, align 4, !tbaa !6
  %47 = add nuw nsw i32 %42, 4
  %48 = icmp samesign ult i32 %42, 252
  br i1 %48, label %41, label %49, !llvm.loop !13

49:                                               ; preds = %41, %49
  %50 = phi i32 [ %55, %49 ], [ 0, %41 ]
  %51 = getelementptr inbounds nuw i32, ptr @table, i32 %50
  %52 = load i32, ptr %51, align 4, !tbaa !6
  %53 = xor i32 %52, 1996959894
  %54 = getelementptr inbounds nuw i32, ptr getelementptr inbounds nuw (i8, ptr @table, i32 4), i32 %50
  store i32 %53, ptr %54, align 4, !tbaa !6
  %55 = add nuw nsw i32 %50, 2
  %56 = icmp samesign ult i32 %50, 254
  br i1 %56, label %49, label %57, !llvm.loop !13

57:                                               ; preds = %49, %57
  %58 = phi i32 [ %65, %57 ], [ 0, %49 ]
  %59 = phi i32 [ %61, %57 ], [ 10, %49 ]
  %60 = mul i32 %59, 1664525
  %61 = add i32 %60, 1013904223
  %62 = lshr i32 %61, 24
  %63 = trunc nuw i32 %62 to i8
  %64 = getelementptr inbounds nuw i8, ptr @message, i32 %58
  store i8 %63, ptr %64, align 1, !tbaa !10
  %65 = add nuw nsw i32 %58, 1
  %66 = icmp eq i32 %65, 512
  br i1 %66, label %67, label %57, !llvm.loop !14

67:                                               ; preds = %57
  %68 = tail call i32 @crc32_update(i32 noundef 0, ptr noundef nonnull @message, i32 noundef 512, ptr noundef nonnull @table) #2
  %69 = tail call i32 @crc32_update(i32 noundef %68, ptr noundef nonnull getelementptr inbounds nuw (i8, ptr @message, i32 1), i32 noundef 511, ptr noundef nonnull @table) #2
  %70 = tail call i32 @crc32_update(i32 noundef %69, ptr noundef nonnull getelementptr inbounds nuw (i8, ptr @message, i32 2), i32 noundef 510, ptr noundef nonnull @table) #2
  %71 = tail call i32 @crc32_update(i32 noundef %70, ptr noundef nonnull getelementptr inbounds nuw (i8, ptr @message, i32 3), i32 noundef 509, ptr noundef nonnull @table) #2
  %72 = tail call i32 @crc32_update(i32 noundef %71, ptr noundef nonnull getelementptr inbounds nuw (i8, ptr @message, i32 4), i32 noundef 508, ptr noundef nonnull @table) #2
  %73 = tail call i32 @crc32_update(i32 noundef %72, ptr noundef nonnull getelementptr inbounds nuw (i8, ptr @message, i32 5), i32 noundef 507, ptr noundef nonnull @table) #2
  %74 = tail call i32 @crc32_update(i32 noundef %73, ptr noundef nonnull getelementptr inbounds nuw (i8, ptr @message, i32 6), i32 noundef 506, ptr noundef nonnull @table) #2
  %75 = tail call i32 @crc32_update(i32 noundef %74, ptr noundef nonnull getelementptr inbounds nuw (i8, ptr @message, i32 7), i32 noundef 505, ptr noundef nonnull @table) #2
  %76 = tail call i32 @crc32_update(i32 noundef %75, ptr noundef nonnull getelementptr inbounds nuw (i8, ptr @message, i32 8), i32 noundef 504, ptr noundef nonnull @table) #2
  %77 = tail call i32 @crc32_update(i32 noundef %76, ptr noundef nonnull getelementptr inbounds nuw (i8, ptr @message, i32 9), i32 noundef 503, ptr noundef nonnull @table) #2
  %78 = tail call i32 @crc32_update(i32 noundef %77, ptr noundef nonnull getelementptr inbounds nuw (i8, ptr @message, i32 10), i32 noundef 502, ptr noundef nonnull @table) #2
  %79 = tail call i32 @crc32_update(i32 noundef %78, ptr noundef nonnull getelementptr inbounds nuw (i8, ptr @message, i32 11), i32 noundef 501, ptr noundef nonnull @table) #2
  ret i32 %79
}

attributes #0 = { nofree noinline norecurse nosync nounwind memory(argmem: read) "no-builtins" "no-trapping-math"="true" "stack-protector-buffer-size"="8" "target-cpu"="generic-rv32" "target-features"="+32bit,+i,+m,+relax,+zmmul,-a,-b,-c,-d,-e,-experimental-p,-experimental-smpmpmt,-experimental-svukte,-experimental-xrivosvisni,-experimental-xrivosvizip,-experimental-xsfmclic,-experimental-xsfsclic,-experimental-zibi,-experimental-zicfilp,-experimental-zicfiss,-experimental-zvbc32e,-experimental-zvfbfa,-experimental-zvfofp8min,-experimental-zvkgs,-experimental-zvqdotq,-f,-h,-q,-sdext,-sdtrig,-sha,-shcounterenw,-shgatpa,-shlcofideleg,-shtvala,-shvsatpa,-shvstvala,-shvstvecd,-smaia,-smcdeleg,-smcntrpmf,-smcsrind,-smctr,-smdbltrp,-smepmp,-smmpm,-smnpm,-smrnmi,-smstateen,-ssaia,-ssccfg,-ssccptr,-sscofpmf,-sscounterenw,-sscsrind,-ssctr,-ssdbltrp,-ssnpm,-sspm,-ssqosid,-ssstateen,-ssstrict,-sstc,-sstvala,-sstvecd,-ssu64xl,-supm,-svade,-svadu,-svbare,-svinval,-svnapot,-svpbmt,-svvptc,-v,-xandesbfhcvt,-xandesperf,-xandesvbfhcvt,-xandesvdot,-xandesvpackfph,-xandesvsinth,-xandesvsintload,-xcvalu,-xcvbi,-xcvbitmanip,-xcvelw,-xcvmac,-xcvmem,-xcvsimd,-xmipscbop,-xmipscmov,-xmipsexectl,-xmipslsp,-xqccmp,-xqci,-xqcia,-xqciac,-xqcibi,-xqcibm,-xqcicli,-xqcicm,-xqcics,-xqcicsr,-xqciint,-xqciio,-xqcilb,-xqcili,-xqcilia,-xqcilo,-xqcilsm,-xqcisim,-xqcisls,-xqcisync,-xsfcease,-xsfmm128t,-xsfmm16t,-xsfmm32a16f,-xsfmm32a32f,-xsfmm32a8f,-xsfmm32a8i,-xsfmm32t,-xsfmm64a64f,-xsfmm64t,-xsfmmbase,-xsfvcp,-xsfvfbfexp16e,-xsfvfexp16e,-xsfvfexp32e,-xsfvfexpa,-xsfvfexpa64e,-xsfvfnrclipxfqf,-xsfvfwmaccqqq,-xsfvqmaccdod,-xsfvqmaccqoq,-xsifivecdiscarddlone,-xsifivecflushdlone,-xsmtvdot,-xtheadba,-xtheadbb,-xtheadbs,-xtheadcmo,-xtheadcondmov,-xtheadfmemidx,-xtheadmac,-xtheadmemidx,-xtheadmempair,-xtheadsync,-xtheadvdot,-xventanacondops,-xwchc,-za128rs,-za64rs,-zaamo,-zabha,-zacas,-zalasr,-zalrsc,-zama16b,-zawrs,-zba,-zbb,-zbc,-zbkb,-zbkc,-zbkx,-zbs,-zca,-zcb,-zcd,-zce,-zcf,-zclsd,-zcmop,-zcmp,-zcmt,-zdinx,-zfa,-zfbfmin,-zfh,-zfhmin,-zfinx,-zhinx,-zhinxmin,-zic64b,-zicbom,-zicbop,-zicboz,-ziccamoa,-ziccamoc,-ziccif,-zicclsm,-ziccrse,-zicntr,-zicond,-zicsr,-zifencei,-zihintntl,-zihintpause,-zihpm,-zilsd,-zimop,-zk,-zkn,-zknd,-zkne,-zknh,-zkr,-zks,-zksed,-zksh,-zkt,-ztso,-zvbb,-zvbc,-zve32f,-zve32x,-zve64d,-zve64f,-zve64x,-zvfbfmin,-zvfbfwma,-zvfh,-zvfhmin,-zvkb,-zvkg,-zvkn,-zvknc,-zvkned,-zvkng,-zvknha,-zvknhb,-zvks,-zvksc,-zvksed,-zvksg,-zvksh,-zvkt,-zvl1024b,-zvl128b,-zvl16384b,-zvl2048b,-zvl256b,-zvl32768b,-zvl32b,-zvl4096b,-zvl512b,-zvl64b,-zvl65536b,-zvl8192b" }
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
!10 = !{!8, !8, i64 0}
!11 = distinct !{!11, !12}
!12 = !{!"llvm.loop.mustprogress"}
!13 = distinct !{!13, !12}
!14 = distinct !{!14, !12}

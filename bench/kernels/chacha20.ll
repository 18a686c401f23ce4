; ModuleID = 'chacha20.c'
source_filename = "chacha20.c"
target datalayout = "e-m:e-p:32:32-i64:64-n32-S128"
target triple = "riscv32-unknown-unknown-elf"

; Function Attrs: nofree noinline norecurse nosync nounwind memory(argmem: readwrite)
define dso_local void @chacha20_block(ptr noalias noundef readonly captures(none) %0, ptr noalias noundef writeonly captures(none) %1) local_unnamed_addr #0 {
  %3 = load i32, ptr %0, align 4, !tbaa !6
  %4 = getelementptr inbounds nuw i8, ptr %0, i32 4
  %5 = load i32, ptr %4, align 4, !tbaa !6
  %6 = getelementptr inbounds nuw i8, ptr %0, i32 8
  %7 = load i32, ptr %6, align 4, !tbaa !6
  %8 = getelementptr inbounds nuw i8, ptr %0, i32 12
  %9 = load i32, ptr %8, align 4, !tbaa !6
  %10 = getelementptr inbounds nuw i8, ptr %0, i32 16
  %11 = load i32, ptr %10, align 4, !tbaa !6
  %12 = getelementptr inbounds nuw i8, ptr %0, i32 20
  %13 = load i32, ptr %12, align 4, !tbaa !6
  %14 = getelementptr inbounds nuw i8, ptr %0, i32 24
  %15 = load i32, ptr %14, align 4, !tbaa !6
  %16 = getelementptr inbounds nuw i8, ptr %0, i32 28
  %17 = load i32, ptr %16, align 4, !tbaa !6
  %18 = getelementptr inbounds nuw i8, ptr %0, i32 32
  %19 = load i32, ptr %18, align 4, !tbaa !6
  %20 = getelementptr inbounds nuw i8, ptr %0, i32 36
  %21 = load i32, ptr %20, align 4, !tbaa !6
  %22 = getelementptr inbounds nuw i8, ptr %0, i32 40
  %23 = load i32, ptr %22, align 4, !tbaa !6
  %24 = getelementptr inbounds nuw i8, ptr %0, i32 44
  %25 = load i32, ptr %24, align 4, !tbaa !6
  %26 = getelementptr inbounds nuw i8, ptr %0, i32 48
  %27 = load i32, ptr %26, align 4, !tbaa !6
  %28 = getelementptr inbounds nuw i8, ptr %0, i32 52
  %29 = load i32, ptr %28, align 4, !tbaa !6
  %30 = getelementptr inbounds nuw i8, ptr %0, i32 56
  %31 = load i32, ptr %30, align 4, !tbaa !6
  %32 = getelementptr inbounds nuw i8, ptr %0, i32 60
  %33 = load i32, ptr %32, align 4, !tbaa !6
  br label %82

34:                                               ; preds = %82
  %35 = load i32, ptr %0, align 4, !tbaa !6
  %36 = add i32 %35, %154
  store i32 %36, ptr %1, align 4, !tbaa !6
  %37 = load i32, ptr %4, align 4, !tbaa !6
  %38 = add i32 %37, %166
  %39 = getelementptr inbounds nuw i8, ptr %1, i32 4
  store i32 %38, ptr %39, align 4, !tbaa !6
  %40 = load i32, ptr %6, align 4, !tbaa !6
  %41 = add i32 %40, %178
  %42 = getelementptr inbounds nuw i8, ptr %1, i32 8
  store i32 %41, ptr %42, align 4, !tbaa !6
  %43 = load i32, ptr %8, align 4, !tbaa !6
  %44 = add i32 %43, %190
  %45 = getelementptr inbounds nuw i8, ptr %1, i32 12
  store i32 %44, ptr %45, align 4, !tbaa !6
  %46 = load i32, ptr %10, align 4, !tbaa !6
  %47 = add i32 %46, %195
  %48 = getelementptr inbounds nuw i8, ptr %1, i32 16
  store i32 %47, ptr %48, align 4, !tbaa !6
  %49 = load i32, ptr %12, align 4, !tbaa !6
  %50 = add i32 %49, %159
  %51 = getelementptr inbounds nuw i8, ptr %1, i32 20
  store i32 %50, ptr %51, align 4, !tbaa !6
  %52 = load i32, ptr %14, align 4, !tbaa !6
  %53 = add i32 %52, %171
  %54 = getelementptr inbounds nuw i8, ptr %1, i32 24
  store i32 %53, ptr %54, align 4, !tbaa !6
  %55 = load i32, ptr %16, align 4, !tbaa !6
  %56 = add i32 %55, %183
  %57 = getelementptr inbounds nuw i8, ptr %1, i32 28
  store i32 %56, ptr %57, align 4, !tbaa !6
  %58 = load i32, ptr %18, align 4, !tbaa !6
  %59 = add i32 %58, %181
  %60 = getelementptr inbounds nuw i8, ptr %1, i32 32
  store i32 %59, ptr %60, align 4, !tbaa !6
  %61 = load i32, ptr %20, align 4, !tbaa !6
  %62 = add i32 %61, %193
  %63 = getelementptr inbounds nuw i8, ptr %1, i32 36
  store i32 %62, ptr %63, align 4, !tbaa !6
  %64 = load i32, ptr %22, align 4, !tbaa !6
  %65 = add i32 %64, %157
  %66 = getelementptr inbounds nuw i8, ptr %1, i32 40
  store i32 %65, ptr %66, align 4, !tbaa !6
  %67 = load i32, ptr %24, align 4, !tbaa !6
  %68 = add i32 %67, %169
  %69 = getelementptr inbounds nuw i8, ptr %1, i32 44
  store i32 %68, ptr %69, align 4, !tbaa !6
  %70 = load i32, ptr %26, align 4, !tbaa !6
  %71 = add i32 %70, %168
  %72 = getelementptr inbounds nuw i8, ptr %1, i32 48
  store i32 %71, ptr %72, align 4, !tbaa !6
  %73 = load i32, ptr %28, align 4, !tbaa !6
  %74 = add i32 %73, %180
  %75 = getelementptr inbounds nuw i8, ptr %1, i32 52
  store i32 %74, ptr %75, align 4, !tbaa !6
  %76 = load i32, ptr %30, align 4, !tbaa !6
  %77 = add i32 %76, %192
  %78 = getelementptr inbounds nuw i8, ptr %1, i32 56
  store i32 %77, ptr %78, align 4, !tbaa !6
  %79 = load i32, ptr %32, align 4, !tbaa !6
  %80 = add i32 %79, %156
  %81 = getelementptr inbounds nuw i8, ptr %1, i32 60
  store i32 %80, ptr %81, align 4, !tbaa !6
  ret void

82:                                               ; preds = %2, %82
  %83 = phi i32 [ 0, %2 ], [ %196, %82 ]
  %84 = phi i32 [ %11, %2 ], [ %195, %82 ]
  %85 = phi i32 [ %3, %2 ], [ %154, %82 ]
  %86 = phi i32 [ %27, %2 ], [ %168, %82 ]
  %87 = phi i32 [ %19, %2 ], [ %181, %82 ]
  %88 = phi i32 [ %13, %2 ], [ %159, %82 ]
  %89 = phi i32 [ %5, %2 ], [ %166, %82 ]
  %90 = phi i32 [ %29, %2 ], [ %180, %82 ]
  %91 = phi i32 [ %21, %2 ], [ %193, %82 ]
  %92 = phi i32 [ %15, %2 ], [ %171, %82 ]
  %93 = phi i32 [ %7, %2 ], [ %178, %82 ]
  %94 = phi i32 [ %31, %2 ], [ %192, %82 ]
  %95 = phi i32 [ %23, %2 ], [ %157, %82 ]
  %96 = phi i32 [ %17, %2 ], [ %183, %82 ]
  %97 = phi i32 [ %9, %2 ], [ %190, %82 ]
  %98 = phi i32 [ %33, %2 ], [ %156, %82 ]
  %99 = phi i32 [ %25, %2 ], [ %169, %82 ]
  %100 = add i32 %85, %84
  %101 = xor i32 %86, %100
  %102 = tail call noundef i32 @llvm.fshl.i32(i32 %101, i32 %101, i32 16)
  %103 = add i32 %102, %87
  %104 = xor i32 %103, %84
  %105 = tail call noundef i32 @llvm.fshl.i32(i32 %104, i32 %104, i32 12)
  %106 = add i32 %105, %100
  %107 = xor i32 %106, %102
  %108 = tail call noundef i32 @llvm.fshl.i32(i32 %107, i32 %107, i32 8)
  %109 = add i32 %108, %103
  %110 = xor i32 %109, %105
  %111 = tail call noundef i32 @llvm.fshl.i32(i32 %110, i32 %110, i32 7)
  %112 = add i32 %89, %88
  %113 = xor i32 %90, %112
  %114 = tail call noundef i32 @llvm.fshl.i32(i32 %113, i32 %113, i32 16)
  %115 = add i32 %114, %91
  %116 = xor i32 %115, %88
  %117 = tail call noundef i32 @llvm.fshl.i32(i32 %116, i32 %116, i32 12)
  %118 = add i32 %117, %112
  %119 = xor i32 %118, %114
  %120 = tail call noundef i32 @llvm.fshl.i32(i32 %119, i32 %119, i32 8)
  %121 = add i32 %120, %115
  %122 = xor i32 %121, %117
  %123 = tail call noundef i32 @llvm.fshl.i32(i32 %122, i32 %122, i32 7)
  %124 = add i32 %93, %92
  %125 = xor i32 %94, %124
  %126 = tail call noundef i32 @llvm.fshl.i32(i32 %125, i32 %125, i32 16)
  %127 = add i32 %126, %95
  %128 = xor i32 %127, %92
  %129 = tail call noundef i32 @llvm.fshl.i32(i32 %128, i32 %128, i32 12)
  %130 = add i32 %129, %124
  %131 = xor i32 %130, %126
  %132 = tail call noundef i32 @llvm.fshl.i32(i32 %131, i32 %131, i32 8)
  %133 = add i32 %132, %127
  %134 = xor i32 %133, %129
  %135 = tail call noundef i32 @llvm.fshl.i32(i32 %134, i32 %134, i32 7)
  %136 = add i32 %97, %96
  %137 = xor i32 %98, %136
  %138 = tail call noundef i32 @llvm.fshl.i32(i32 %137, i32 %137, i32 16)
  %139 = add i32 %138, %99
  %140 = xor i32 %139, %96
  %141 = tail call noundef i32 @llvm.fshl.i32(i32 %140, i32 %140, i32 12)
  %142 = add i32 %141, %136
  %143 = xor i32 %142, %138
  %144 = tail call noundef i32 @llvm.fshl.i32(i32 %143, i32 %143, i32 8)
  %145 = add i32 %144, %139
  %146 = xor i32 %145, %141
  %147 = tail call noundef i32 @llvm.fshl.i32(i32 %146, i32 %146, i32 7)
  %148 = add i32 %123, %106
  %149 = xor i32 %144, %148
  %150 = tail call noundef i32 @llvm.fshl.i32(i32 %149, i32 %149, i32 16)
  %151 = add i32 %150, %133
  %152 = xor i32 %151, %123
  %153 = tail call noundef i32 @llvm.fshl.i32(i32 %152, i32 %152, i32 12)
  %154 = add i32 %153, %148
  %155 = xor i32 %154, %150
  %156 = tail call noundef i32 @llvm.fshl.i32(i32 %155, i32 %155, i32 8)
  %157 = add i32 %156, %151
  %158 = xor i32 %157, %153
  %159 = tail call noundef i32 @llvm.fshl.i32(i32 %158, i32 %158, i32 7)
  %160 = add i32 %135, %118
  %161 = xor i32 %160, %108
  %162 = tail call noundef i32 @llvm.fshl.i32(i32 %161, i32 %161, i32 16)
  %163 = add i32 %145, %162
  %164 = xor i32 %163, %135
  %165 = tail call noundef i32 @llvm.fshl.i32(i32 %164, i32 %164, i32 12)
  %166 = add i32 %165, %160
  %167 = xor i32 %166, %162
  %168 = tail call noundef i32 @llvm.fshl.i32(i32 %167, i32 %167, i32 8)
  %169 = add i32 %168, %163
  %170 = xor i32 %169, %165
  %171 = tail call noundef i32 @llvm.fshl.i32(i32 %170, i32 %170, i32 7)
  %172 = add i32 %147, %130
  %173 = xor i32 %172, %120
  %174 = tail call noundef i32 @llvm.fshl.i32(i32 %173, i32 %173, i32 16)
  %175 = add i32 %174, %109
  %176 = xor i32 %175, %147
  %177 = tail call noundef i32 @llvm.fshl.i32(i32 %176, i32 %176, i32 12)
  %178 = add i32 %177, %172
  %179 = xor i32 %178, %174
  %180 = tail call noundef i32 @llvm.fshl.i32(i32 %179, i32 %179, i32 8)
  %181 = add i32 %180, %175
  %182 = xor i32 %181, %177
  %183 = tail call noundef i32 @llvm.fshl.i32(i32 %182, i32 %182, i32 7)
  %184 = add i32 %142, %111
  %185 = xor i32 %184, %132
  %186 = tail call noundef i32 @llvm.fshl.i32(i32 %185, i32 %185, i32 16)
  %187 = add i32 %186, %121
  %188 = xor i32 %187, %111
  %189 = tail call noundef i32 @llvm.fshl.i32(i32 %188, i32 %188, i32 12)
  %190 = add i32 %189, %184
  %191 = xor i32 %190, %186
  %192 = tail call noundef i32 @llvm.fshl.i32(i32 %191, i32 %191, i32 8)
  %193 = add i32 %192, %187
  %194 = xor i32 %193, %189
  %195 = tail call noundef i32 @llvm.fshl.i32(i32 %194, i32 %194, i32 7)
  %196 = add nuw nsw i32 %83, 1
  %197 = icmp eq i32 %196, 10
  br i1 %197, label %34, label %82, !llvm.loop !10
}

; Function Attrs: mustprogress nocallback nofree nosync nounwind willreturn memory(argmem: readwrite)
declare void @llvm.lifetime.start.p0(ptr captures(none)) #1

; Function Attrs: mustprogress nocallback nofree nosync nounwind willreturn memory(argmem: readwrite)
declare void @llvm.lifetime.end.p0(ptr captures(none)) #1

; Function Attrs: nofree norecurse nosync nounwind memory(none)
define dso_local i32 @run() local_unnamed_addr #2 {
  %1 = alloca [16 x i32], align 4
  %2 = alloca [16 x i32], align 4
  call void @llvm.lifetime.start.p0(ptr nonnull %1) #4
  %3 = getelementptr inbounds nuw i8, ptr %1, i32 48
  store i32 0, ptr %3, align 4
  store i32 1634760805, ptr %1, align 4
  %4 = getelementptr inbounds nuw i8, ptr %1, i32 4
  store i32 857760878, ptr %4, align 4
  %5 = getelementptr inbounds nuw i8, ptr %1, i32 8
  store i32 2036477234, ptr %5, align 4
  %6 = getelementptr inbounds nuw i8, ptr %1, i32 12
  store i32 1797285236, ptr %6, align 4
  call void @llvm.lifetime.start.p0(ptr nonnull %2) #4
  %7 = getelementptr inbounds nuw i8, ptr %1, i32 16
  store i32 1033878523, ptr %7, align 4, !tbaa !6
  %8 = getelementptr inbounds nuw i8, ptr %1, i32 20
  store i32 1576304926, ptr %8, align 4, !tbaa !6
  %9 = getelementptr inbounds nuw i8, ptr %1, i32 24
  store i32 154760677, ptr %9, align 4, !tbaa !6
  %10 = getelementptr inbounds nuw i8, ptr %1, i32 28
  store i32 481308160, ptr %10, align 4, !tbaa !6
  %11 = getelementptr inbounds nuw i8, ptr %1, i32 32
  store i32 1639270751, ptr %11, align 4, !tbaa !6
  %12 = getelementptr inbounds nuw i8, ptr %1, i32 36
  store i32 -1742305486, ptr %12, align 4, !tbaa !6
  %13 = getelementptr inbounds nuw i8, ptr %1, i32 40
  store i32 -2078032663, ptr %13, align 4, !tbaa !6
  %14 = getelementptr inbounds nuw i8, ptr %1, i32 44
  store i32 -1572511436, ptr %14, align 4, !tbaa !6
  %15 = getelementptr inbounds nuw i8, ptr %1, i32 48
  %16 = getelementptr inbounds nuw i8, ptr %1, i32 52
  store i32 1164706950, ptr %16, align 4, !tbaa !6
  %17 = getelementptr inbounds nuw i8, ptr %1, i32 56
  store i32 1036948013, ptr %17, align 4, !tbaa !6
  %18 = getelementptr inbounds nuw i8, ptr %1, i32 60
  store i32 -191935064, ptr %18, align 4, !tbaa !6
  %19 = getelementptr inbounds nuw i8, ptr %2, i32 4
  %20 = getelementptr inbounds nuw i8, ptr %2, i32 8
  %21 = getelementptr inbounds nuw i8, ptr %2, i32 12
  %22 = getelementptr inbounds nuw i8, ptr %2, i32 16
  %23 = getelementptr inbounds nuw i8, ptr %2, i32 20
  %24 = getelementptr inbounds nuw i8, ptr %2, i32 24
  %25 = getelementptr inbounds nuw i8, ptr %2, i32 28
  %26 = getelementptr inbounds nuw i8, ptr %2, i32 32
  %27 = getelementptr inbounds nuw i8, ptr %2, i32 36
  %28 = getelementptr inbounds nuw i8, ptr %2, i32 40
  %29 = getelementptr inbounds nuw i8, ptr %2, i32 44
  %30 = getelementptr inbounds nuw i8, ptr %2, i32 48
  %31 = getelementptr inbounds nuw i8, ptr %2, i32 52
  %32 = getelementptr inbounds nuw i8, ptr %2, i32 56
  %33 = getelementptr inbounds nuw i8, ptr %2, i32 60
  br label %35

34:                                               ; preds = %35
  call void @llvm.lifetime.end.p0(ptr nonnull %2) #4
  call void @llvm.lifetime.end.p0(ptr nonnull %1) #4
  ret i32 %85

35:                                               ; preds = %0, %35
  %36 = phi i32 [ 0, %0 ], [ %86, %35 ]
  %37 = phi i32 [ 0, %0 ], [ %85, %35 ]
  store i32 %36, ptr %15, align 4, !tbaa !6
  call void @chacha20_block(ptr noundef nonnull %1, ptr noundef nonnull %2) #5
  %38 = mul i32 %37, 31
  %39 = load i32, ptr %2, align 4, !tbaa !6
  %40 = add i32 %39, %38
  %41 = mul i32 %40, 31
  %42 = load i32, ptr %19, align 4, !tbaa !6
  %43 = add i32 %42, %41
  %44 = mul i32 %43, 31
  %45 = load i32, ptr %20, align 4, !tbaa !6
  %46 = add i32 %45, %44
  %47 = mul i32 %46, 31
  %48 = load i32, ptr %21, align 4, !tbaa !6
  %49 = add i32 %48, %47
  %50 = mul i32 %49, 31
  %51 = load i32, ptr %22, align 4, !tbaa !6
  %52 = add i32 %51, %50
  %53 = mul i32 %52, 31
  %54 = load i32, ptr %23, align 4, !tbaa !6
  %55 = add i32 %54, %53
  %56 = mul i32 %55, 31
  %57 = load i32, ptr %24, align 4, !tbaa !6
  %58 = add i32 %57, %56
  %59 = mul i32 %58, 31
  %60 = load i32, ptr %25, align 4, !tbaa !6
  %61 = add i32 %60, %59
  %62 = mul i32 %61, 31
  %63 = load i32, ptr %26, align 4, !tbaa !6
  %64 = add i32 %63, %62
  %65 = mul i32 %64, 31
  %66 = load i32, ptr %27, align 4, !tbaa !6
  %67 = add i32 %66, %65
  %68 = mul i32 %67, 31
  %69 = load i32, ptr %28, align 4, !tbaa !6
  %70 = add i32 %69, %68
  %71 = mul i32 %70, 31
  %72 = load i32, ptr %29, align 4, !tbaa !6
  %73 = add i32 %72, %71
  %74 = mul i32 %73, 31
  %75 = load i32, ptr %30, align 4, !tbaa !6
  %76 = add i32 %75, %74
  %77 = mul i32 %76, 31
  %78 = load i32, ptr %31, align 4, !tbaa !6
  %79 = add i32 %78, %77
  %80 = mul i32 %79, 31
  %81 = load i32, ptr %32, align 4, !tbaa !6
  %82 = add i32 %81, %80
  %83 = mul i32 %82, 31
  %84 = load i32, ptr %33, align 4, !tbaa !6
  %85 = add i32 %84, %83
  %86 = add nuw nsw i32 %36, 1
  %87 = icmp eq i32 %86, 32
  br i1 %87, label %34, label %35, !llvm.loop !12
}

; Function Attrs: nocallback nocreateundeforpoison nofree nosync nounwind speculatable willreturn memory(none)
declare i32 @llvm.fshl.i32(i32, i32, i32) #3

attributes #0 = { nofree noinline norecurse nosync nounwind memory(argmem: readwrite) "no-builtins" "no-trapping-math"="true" "stack-protector-buffer-size"="8" "target-cpu"="generic-rv32" "target-features"="+32bit,+i,+m,+relax,+zmmul,-a,-b,-c,-d,-e,-experimental-p,-experimental-smpmpmt,-experimental-svukte,-experimental-xrivosvisni,-experimental-xrivosvizip,-experimental-xsfmclic,-experimental-xsfsclic,-experimental-zibi,-experimental-zicfilp,-experimental-zicfiss,-experimental-zvbc32e,-experimental-zvfbfa,-experimental-zvfofp8min,-experimental-zvkgs,-experimental-zvqdotq,-f,-h,-q,-sdext,-sdtrig,-sha,-shcounterenw,-shgatpa,-shlcofideleg,-shtvala,-shvsatpa,-shvstvala,-shvstvecd,-smaia,-smcdeleg,-smcntrpmf,-smcsrind,-smctr,-smdbltrp,-smepmp,-smmpm,-smnpm,-smrnmi,-smstateen,-ssaia,-ssccfg,-ssccptr,-sscofpmf,-sscounterenw,-sscsrind,-ssctr,-ssdbltrp,-ssnpm,-sspm,-ssqosid,-ssstateen,-ssstrict,-sstc,-sstvala,-sstvecd,-ssu64xl,-supm,-svade,-svadu,-svbare,-svinval,-svnapot,-svpbmt,-svvptc,-v,-xandesbfhcvt,-xandesperf,-xandesvbfhcvt,-xandesvdot,-xandesvpackfph,-xandesvsinth,-xandesvsintload,-xcvalu,-xcvbi,-xcvbitmanip,-xcvelw,-xcvmac,-xcvmem,-xcvsimd,-xmipscbop,-xmipscmov,-xmipsexectl,-xmipslsp,-xqccmp,-xqci,-xqcia,-xqciac,-xqcibi,-xqcibm,-xqcicli,-xqcicm,-xqcics,-xqcicsr,-xqciint,-xqciio,-xqcilb,-xqcili,-xqcilia,-xqcilo,-xqcilsm,-xqcisim,-xqcisls,-xqcisync,-xsfcease,-xsfmm128t,-xsfmm16t,-xsfmm32a16f,-xsfmm32a32f,-xsfmm32a8f,-xsfmm32a8i,-xsfmm32t,-xsfmm64a64f,-xsfmm64t,-xsfmmbase,-xsfvcp,-xsfvfbfexp16e,-xsfvfexp16e,-xsfvfexp32e,-xsfvfexpa,-xsfvfexpa64e,-xsfvfnrclipxfqf,-xsfvfwmaccqqq,-xsfvqmaccdod,-xsfvqmaccqoq,-xsifivecdiscarddlone,-xsifivecflushdlone,-xsmtvdot,-xtheadba,-xtheadbb,-xtheadbs,-xtheadcmo,-xtheadcondmov,-xtheadfmemidx,-xtheadmac,-xtheadmemidx,-xtheadmempair,-xtheadsync,-xtheadvdot,-xventanacondops,-xwchc,-za128rs,-za64rs,-zaamo,-zabha,-zacas,-zalasr,-zalrsc,-zama16b,-zawrs,-zba,-zbb,-zbc,-zbkb,-zbkc,-zbkx,-zbs,-zca,-zcb,-zcd,-zce,-zcf,-zclsd,-zcmop,-zcmp,-zcmt,-zdinx,-zfa,-zfbfmin,-zfh,-zfhmin,-zfinx,-zhinx,-zhinxmin,-zic64b,-zicbom,-zicbop,-zicboz,-ziccamoa,-ziccamoc,-ziccif,-zicclsm,-ziccrse,-zicntr,-zicond,-zicsr,-zifencei,-zihintntl,-zihintpause,-zihpm,-zilsd,-zimop,-zk,-zkn,-zknd,-zkne,-zknh,-zkr,-zks,-zksed,-zksh,-zkt,-ztso,-zvbb,-zvbc,-zve32f,-zve32x,-zve64d,-zve64f,-zve64x,-zvfbfmin,-zvfbfwma,-zvfh,-zvfhmin,-zvkb,-zvkg,-zvkn,-zvknc,-zvkned,-zvkng,-zvknha,-zvknhb,-zvks,-zvksc,-zvksed,-zvksg,-zvksh,-zvkt,-zvl1024b,-zvl128b,-zvl16384b,-zvl2048b,-zvl256b,-zvl32768b,-zvl32b,-zvl4096b,-zvl512b,-zvl64b,-zvl65536b,-zvl8192b" }
attributes #1 = { mustprogress nocallback nofree nosync nounwind willreturn memory(argmem: readwrite) }
attributes #2 = { nofree norecurse nosync nounwind memory(none) "no-builtins" "no-trapping-math"="true" "stack-protector-buffer-size"="8" "target-cpu"="generic-rv32" "target-features"="+32bit,+i,+m,+relax,+zmmul,-a,-b,-c,-d,-e,-experimental-p,-experimental-smpmpmt,-experimental-svukte,-experimental-xrivosvisni,-experimental-xrivosvizip,-experimental-xsfmclic,-experimental-xsfsclic,-experimental-zibi,-experimental-zicfilp,-experimental-zicfiss,-experimental-zvbc32e,-experimental-zvfbfa,-experimental-zvfofp8min,-experimental-zvkgs,-experimental-zvqdotq,-f,-h,-q,-sdext,-sdtrig,-sha,-shcounterenw,-shgatpa,-shlcofideleg,-shtvala,-shvsatpa,-shvstvala,-shvstvecd,-smaia,-smcdeleg,-smcntrpmf,-smcsrind,-smctr,-smdbltrp,-smepmp,-smmpm,-smnpm,-smrnmi,-smstateen,-ssaia,-ssccfg,-ssccptr,-sscofpmf,-sscounterenw,-sscsrind,-ssctr,-ssdbltrp,-ssnpm,-sspm,-ssqosid,-ssstateen,-ssstrict,-sstc,-sstvala,-sstvecd,-ssu64xl,-supm,-svade,-svadu,-svbare,-svinval,-svnapot,-svpbmt,-svvptc,-v,-xandesbfhcvt,-xandesperf,-xandesvbfhcvt,-xandesvdot,-xandesvpackfph,-xandesvsinth,-xandesvsintload,-xcvalu,-xcvbi,-xcvbitmanip,-xcvelw,-xcvmac,-xcvmem,-xcvsimd,-xmipscbop,-xmipscmov,-xmipsexectl,-xmipslsp,-xqccmp,-xqci,-xqcia,-xqciac,-xqcibi,-xqcibm,-xqcicli,-xqcicm,-xqcics,-xqcicsr,-xqciint,-xqciio,-xqcilb,-xqcili,-xqcilia,-xqcilo,-xqcilsm,-xqcisim,-xqcisls,-xqcisync,-xsfcease,-xsfmm128t,-xsfmm16t,-xsfmm32a16f,-xsfmm32a32f,-xsfmm32a8f,-xsfmm32a8i,-xsfmm32t,-xsfmm64a64f,-xsfmm64t,-xsfmmbase,-xsfvcp,-xsfvfbfexp16e,-xsfvfexp16e,-xsfvfexp32e,-xsfvfexpa,-xsfvfexpa64e,-xsfvfnrclipxfqf,-xsfvfwmaccqqq,-xsfvqmaccdod,-xsfvqmaccqoq,-xsifivecdiscarddlone,-xsifivecflushdlone,-xsmtvdot,-xtheadba,-xtheadbb,-xtheadbs,-xtheadcmo,-xtheadcondmov,-xtheadfmemidx,-xtheadmac,-xtheadmemidx,-xtheadmempair,-xtheadsync,-xtheadvdot,-xventanacondops,-xwchc,-za128rs,-za64rs,-zaamo,-zabha,-zacas,-zalasr,-zalrsc,-zama16b,-zawrs,-zba,-zbb,-zbc,-zbkb,-zbkc,-zbkx,-zbs,-zca,-zcb,-zcd,-zce,-zcf,-zclsd,-zcmop,-zcmp,-zcmt,-zdinx,-zfa,-zfbfmin,-zfh,-zfhmin,-zfinx,-zhinx,-zhinxmin,-zic64b,-zicbom,-zicbop,-zicboz,-ziccamoa,-ziccamoc,-ziccif,-zicclsm,-ziccrse,-zicntr,-zicond,-zicsr,-zifencei,-zihintntl,-zihintpause,-zihpm,-zilsd,-zimop,-zk,-zkn,-zknd,-zkne,-zknh,-zkr,-zks,-zksed,-zksh,-zkt,-ztso,-zvbb,-zvbc,-zve32f,-zve32x,-zve64d,-zve64f,-zve64x,-zvfbfmin,-zvfbfwma,-zvfh,-zvfhmin,-zvkb,-zvkg,-zvkn,-zvknc,-zvkned,-zvkng,-zvknha,-zvknhb,-zvks,-zvksc,-zvksed,-zvksg,-zvksh,-zvkt,-zvl1024b,-zvl128b,-zvl16384b,-zvl2048b,-zvl256b,-zvl32768b,-zvl32b,-zvl4096b,-zvl512b,-zvl64b,-zvl65536b,-zvl8192b" }
attributes #3 = { nocallback nocreateundeforpoison nofree nosync nounwind speculatable willreturn memory(none) }
attributes #4 = { nounwind }
attributes #5 = { nobuiltin "no-builtins" }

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

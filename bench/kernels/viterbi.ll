; ModuleID = 'viterbi.c'
source_filename = "viterbi.c"
target datalayout = "e-m:e-p:32:32-i64:64-n32-S128"
target triple = "riscv32-unknown-unknown-elf"

@received = internal unnamed_addr global [384 x i8] zeroinitializer, align 1
@metrics = internal global [2 x [16 x i32]] zeroinitializer, align 4
@branch_bits = internal constant [8 x i8] c"\00\01\01\00\02\03\03\02", align 1

; Function Attrs: mustprogress nofree noinline norecurse nosync nounwind willreturn memory(argmem: readwrite)
define dso_local range(i32 0, 65536) i32 @viterbi_step(ptr noalias noundef readonly captures(none) %0, ptr noalias noundef writeonly captures(none) initializes((0, 64)) %1, ptr noalias noundef readonly captures(none) %2, i32 noundef %3, i32 noundef %4) local_unnamed_addr #0 {
  %6 = alloca [4 x i32], align 4
  call void @llvm.lifetime.start.p0(ptr nonnull %6) #4
  %7 = add i32 %4, %3
  store i32 %7, ptr %6, align 4, !tbaa !6
  %8 = getelementptr inbounds nuw i8, ptr %6, i32 4
  %9 = sub nsw i32 %3, %4
  store i32 %9, ptr %8, align 4, !tbaa !6
  %10 = getelementptr inbounds nuw i8, ptr %6, i32 8
  %11 = sub nsw i32 %4, %3
  store i32 %11, ptr %10, align 4, !tbaa !6
  %12 = getelementptr inbounds nuw i8, ptr %6, i32 12
  %13 = sub i32 0, %7
  store i32 %13, ptr %12, align 4, !tbaa !6
  %14 = load i8, ptr %2, align 1, !tbaa !10
  %15 = zext i8 %14 to i32
  %16 = getelementptr inbounds nuw i32, ptr %6, i32 %15
  %17 = load i32, ptr %16, align 4, !tbaa !6
  %18 = load i32, ptr %0, align 4, !tbaa !6
  %19 = getelementptr inbounds nuw i8, ptr %0, i32 32
  %20 = load i32, ptr %19, align 4, !tbaa !6
  %21 = add nsw i32 %18, %17
  %22 = sub nsw i32 %20, %17
  %23 = sub nsw i32 %18, %17
  %24 = add nsw i32 %20, %17
  %25 = icmp slt i32 %22, %21
  %26 = tail call i32 @llvm.smin.i32(i32 %22, i32 %21)
  store i32 %26, ptr %1, align 4, !tbaa !6
  %27 = icmp slt i32 %24, %23
  %28 = tail call i32 @llvm.smin.i32(i32 %24, i32 %23)
  %29 = getelementptr inbounds nuw i8, ptr %1, i32 4
  store i32 %28, ptr %29, align 4, !tbaa !6
  %30 = zext i1 %25 to i32
  %31 = select i1 %27, i32 2, i32 0
  %32 = or disjoint i32 %31, %30
  %33 = getelementptr inbounds nuw i8, ptr %2, i32 1
  %34 = load i8, ptr %33, align 1, !tbaa !10
  %35 = zext i8 %34 to i32
  %36 = getelementptr inbounds nuw i32, ptr %6, i32 %35
  %37 = load i32, ptr %36, align 4, !tbaa !6
  %38 = getelementptr inbounds nuw i8, ptr %0, i32 4
  %39 = load i32, ptr %38, align 4, !tbaa !6
  %40 = getelementptr inbounds nuw i8, ptr %0, i32 36
  %41 = load i32, ptr %40, align 4, !tbaa !6
  %42 = add nsw i32 %39, %37
  %43 = sub nsw i32 %41, %37
  %44 = sub nsw i32 %39, %37
  %45 = add nsw i32 %41, %37
  %46 = icmp slt i32 %43, %42
  %47 = tail call i32 @llvm.smin.i32(i32 %43, i32 %42)
  %48 = getelementptr inbounds nuw i8, ptr %1, i32 8
  store i32 %47, ptr %48, align 4, !tbaa !6
  %49 = icmp slt i32 %45, %44
  %50 = tail call i32 @llvm.smin.i32(i32 %45, i32 %44)
  %51 = getelementptr inbounds nuw i8, ptr %1, i32 12
  store i32 %50, ptr %51, align 4, !tbaa !6
  %52 = zext i1 %46 to i32
  %53 = select i1 %49, i32 2, i32 0
  %54 = or disjoint i32 %53, %52
  %55 = shl nuw nsw i32 %54, 2
  %56 = or disjoint i32 %55, %32
  %57 = getelementptr inbounds nuw i8, ptr %2, i32 2
  %58 = load i8, ptr %57, align 1, !tbaa !10
  %59 = zext i8 %58 to i32
  %60 = getelementptr inbounds nuw i32, ptr %6, i32 %59
  %61 = load i32, ptr %60, align 4, !tbaa !6
  %62 = getelementptr inbounds nuw i8, ptr %0, i32 8
  %63 = load i32, ptr %62, align 4, !tbaa !6
  %64 = getelementptr inbounds nuw i8, ptr %0, i32 40
  %65 = load i32, ptr %64, align 4, !tbaa !6
  %66 = add nsw i32 %63, %61
  %67 = sub nsw i32 %65, %61
  %68 = sub nsw i32 %63, %61
  %69 = add nsw i32 %65, %61
  %70 = icmp slt i32 %67, %66
  %71 = tail call i32 @llvm.smin.i32(i32 %67, i32 %66)
  %72 = getelementptr inbounds nuw i8, ptr %1, i32 16
  store i32 %71, ptr %72, align 4, !tbaa !6
  %73 = icmp slt i32 %69, %68
  %74 = tail call i32 @llvm.smin.i32(i32 %69, i32 %68)
  %75 = getelementptr inbounds nuw i8, ptr %1, i32 20
  store i32 %74, ptr %75, align 4, !tbaa !6
  %76 = zext i1 %70 to i32
  %77 = select i1 %73, i32 2, i32 0
  %78 = or disjoint i32 %77, %76
  %79 = shl nuw nsw i32 %78, 4
  %80 = or disjoint i32 %79, %56
  %81 = getelementptr inbounds nuw i8, ptr %2, i32 3
  %82 = load i8, ptr %81, align 1, !tbaa !10
  %83 = zext i8 %82 to i32
  %84 = getelementptr inbounds nuw i32, ptr %6, i32 %83
  %85 = load i32, ptr %84, align 4, !tbaa !6
  %86 = getelementptr inbounds nuw i8, ptr %0, i32 12
  %87 = load i32, ptr %86, align 4, !tbaa !6
  %88 = getelementptr inbounds nuw i8, ptr %0, i32 44
  %89 = load i32, ptr %88, align 4, !tbaa !6
  %90 = add nsw i32 %87, %85
  %91 = sub nsw i32 %89, %85
  %92 = sub nsw i32 %87, %85
  %93 = add nsw i32 %89, %85
  %94 = icmp slt i32 %91, %90
  %95 = tail call i32 @llvm.smin.i32(i32 %91, i32 %90)
  %96 = getelementptr inbounds nuw i8, ptr %1, i32 24
  store i32 %95, ptr %96, align 4, !tbaa !6
  %97 = icmp slt i32 %93, %92
  %98 = tail call i32 @llvm.smin.i32(i32 %93, i32 %92)
  %99 = getelementptr inbounds nuw i8, ptr %1, i32 28
  store i32 %98, ptr %99, align 4, !tbaa !6
  %100 = zext i1 %94 to i32
  %101 = select i1 %97, i32 2, i32 0
  %102 = or disjoint i32 %101, %100
  %103 = shl nuw nsw i32 %102, 6
  %104 = or disjoint i32 %103, %80
  %105 = getelementptr inbounds nuw i8, ptr %2, i32 4
  %106 = load i8, ptr %105, align 1, !tbaa !10
  %107 = zext i8 %106 to i32
  %108 = getelementptr inbounds nuw i32, ptr %6, i32 %107
  %109 = load i32, ptr %108, align 4, !tbaa !6
  %110 = getelementptr inbounds nuw i8, ptr %0, i32 16
  %111 = load i32, ptr %110, align 4, !tbaa !6
  %112 = getelementptr inbounds nuw i8, ptr %0, i32 48
  %113 = load i32, ptr %112, align 4, !tbaa !6
  %114 = add nsw i32 %111, %109
  %115 = sub nsw i32 %113, %109
  %116 = sub nsw i32 %111, %109
  %117 = add nsw i32 %113, %109
  %118 = icmp slt i32 %115, %114
  %119 = tail call i32 @llvm.smin.i32(i32 %115, i32 %114)
  %120 = getelementptr inbounds nuw i8, ptr %1, i32 32
  store i32 %119, ptr %120, align 4, !tbaa !6
  %121 = icmp slt i32 %117, %116
  %122 = tail call i32 @llvm.smin.i32(i32 %117, i32 %116)
  %123 = getelementptr inbounds nuw i8, ptr %1, i32 36
  store i32 %122, ptr %123, align 4, !tbaa !6
  %124 = zext i1 %118 to i32
  %125 = select i1 %121, i32 2, i32 0
  %126 = or disjoint i32 %125, %124
  %127 = shl nuw nsw i32 %126, 8
  %128 = or i32 %127, %104
  %129 = getelementptr inbounds nuw i8, ptr %2, i32 5
  %130 = load i8, ptr %129, align 1, !tbaa !10
  %131 = zext i8 %130 to i32
  %132 = getelementptr inbounds nuw i32, ptr %6, i32 %131
  %133 = load i32, ptr %132, align 4, !tbaa !6
  %134 = getelementptr inbounds nuw i8, ptr %0, i32 20
  %135 = load i32, ptr %134, align 4, !tbaa !6
  %136 = getelementptr inbounds nuw i8, ptr %0, i32 52
  %137 = load i32, ptr %136, align 4, !tbaa !6
  %138 = add nsw i32 %135, %133
  %139 = sub nsw i32 %137, %133
  %140 = sub nsw i32 %135, %133
  %141 = add nsw i32 %137, %133
  %142 = icmp slt i32 %139, %138
  %143 = tail call i32 @llvm.smin.i32(i32 %139, i32 %138)
  %144 = getelementptr inbounds nuw i8, ptr %1, i32 40
  store i32 %143, ptr %144, align 4, !tbaa !6
  %145 = icmp slt i32 %141, %140
  %146 = tail call i32 @llvm.smin.i32(i32 %141, i32 %140)
  %147 = getelementptr inbounds nuw i8, ptr %1, i32 44
  store i32 %146, ptr %147, align 4, !tbaa !6
  %148 = zext i1 %142 to i32
  %149 = select i1 %145, i32 2, i32 0
  %150 = or disjoint i32 %149, %148
  %151 = shl nuw nsw i32 %150, 10
  %152 = or i32 %151, %128
  %153 = getelementptr inbounds nuw i8, ptr %2, i32 6
  %154 = load i8, ptr %153, align 1, !tbaa !10
  %155 = zext i8 %154 to i32
  %156 = getelementptr inbounds nuw i32, ptr %6, i32 %155
  %157 = load i32, ptr %156, align 4, !tbaa !6
  %158 = getelementptr inbounds nuw i8, ptr %0, i32 24
  %159 = load i32, ptr %158, align 4, !tbaa !6
  %160 = getelementptr inbounds nuw i8, ptr %0, i32 56
  %161 = load i32, ptr %160, align 4, !tbaa !6
  %162 = add nsw i32 %159, %157
  %163 = sub nsw i32 %161, %157
  %164 = sub nsw i32 %159, %157
  %165 = add nsw i32 %161, %157
  %166 = icmp slt i32 %163, %162
  %167 = tail call i32 @llvm.smin.i32(i32 %163, i32 %162)
  %168 = getelementptr inbounds nuw i8, ptr %1, i32 48
  store i32 %167, ptr %168, align 4, !tbaa !6
  %169 = icmp slt i32 %165, %164
  %170 = tail call i32 @llvm.smin.i32(i32 %165, i32 %164)
  %171 = getelementptr inbounds nuw i8, ptr %1, i32 52
  store i32 %170, ptr %171, align 4, !tbaa !6
  %172 = zext i1 %166 to i32
  %173 = select i1 %169, i32 2, i32 0
  %174 = or disjoint i32 %173, %172
  %175 = shl nuw nsw i32 %174, 12
  %176 = or i32 %175, %152
  %177 = getelementptr inbounds nuw i8, ptr %2, i32 7
  %178 = load i8, ptr %177, align 1, !tbaa !10
  %179 = zext i8 %178 to i32
  %180 = getelementptr inbounds nuw i32, ptr %6, i32 %179
  %181 = load i32, ptr %180, align 4, !tbaa !6
  %182 = getelementptr inbounds nuw i8, ptr %0, i32 28
  %183 = load i32, ptr %182, align 4, !tbaa !6
  %184 = getelementptr inbounds nuw i8, ptr %0, i32 60
  %185 = load i32, ptr %184, align 4, !tbaa !6
  %186 = add nsw i32 %183, %181
  %187 = sub nsw i32 %185, %181
  %188 = sub nsw i32 %183, %181
  %189 = add nsw i32 %185, %181
  %190 = icmp slt i32 %187, %186
  %191 = tail call i32 @llvm.smin.i32(i32 %187, i32 %186)
  %192 = getelementptr inbounds nuw i8, ptr %1, i32 56
  store i32 %191, ptr %192, align 4, !tbaa !6
  %193 = icmp slt i32 %189, %188
  %194 = tail call i32 @llvm.smin.i32(i32 %189, i32 %188)
  %195 = getelementptr inbounds nuw i8, ptr %1, i32 60
  store i32 %194, ptr %195, align 4, !tbaa !6
  %196 = zext i1 %190 to i32
  %197 = select i1 %193, i32 2, i32 0
  %198 = or disjoint i32 %197, %196
  %199 = shl nuw nsw i32 %198, 14
  %200 = or i32 %199, %176
  call void @llvm.lifetime.end.p0(ptr nonnull %6) #4
  ret i32 %200
}

; Function Attrs: mustprogress nocallback nofree nosync nounwind willreturn memory(argmem: readwrite)
declare void @llvm.lifetime.start.p0(ptr captures(none)) #1

; Function Attrs: mustprogress nocallback nofree nosync nounwind willreturn memory(argmem: readwrite)
declare void @llvm.lifetime.end.p0(ptr captures(none)) #1

; Function Attrs: nofree norecurse nosync nounwind memory(readwrite, argmem: none, inaccessiblemem: none, target_mem0: none, target_mem1: none)
define dso_local i32 @run() local_unnamed_addr #2 {
  br label %1

1:                                                ; preds = %0, %1
  %2 = phi i32 [ 0, %0 ], [ %10, %1 ]
  %3 = phi i32 [ 14, %0 ], [ %5, %1 ]
  %4 = mul i32 %3, 1664525
  %5 = add i32 %4, 1013904223
  %6 = lshr i32 %5, 26
  %7 = trunc nuw nsw i32 %6 to i8
  %8 = add nsw i8 %7, -32
  %9 = getelementptr inbounds nuw i8, ptr @received, i32 %2
  store i8 %8, ptr %9, align 1, !tbaa !10
  %10 = add nuw nsw i32 %2, 1
  %11 = icmp eq i32 %10, 384
  br i1 %11, label %12, label %1, !llvm.loop !11

12:                                               ; preds = %1
  store i32 0, ptr @metrics, align 4, !tbaa !6
  store i32 1000, ptr getelementptr inbounds nuw (i8, ptr @metrics, i32 4), align 4, !tbaa !6
  store i32 1000, ptr getelementptr inbounds nuw (i8, ptr @metrics, i32 8), align 4, !tbaa !6
  store i32 1000, ptr getelementptr inbounds nuw (i8, ptr @metrics, i32 12), align 4, !tbaa !6
  store i32 1000, ptr getelementptr inbounds nuw (i8, ptr @metrics, i32 16), align 4, !tbaa !6
  store i32 1000, ptr getelementptr inbounds nuw (i8, ptr @metrics, i32 20), align 4, !tbaa !6
  store i32 1000, ptr getelementptr inbounds nuw (i8, ptr @metrics, i32 24), align 4, !tbaa !6
  store i32 1000, ptr getelementptr inbounds nuw (i8, ptr @metrics, i32 28), align 4, !tbaa !6
  store i32 1000, ptr getelementptr inbounds nuw (i8, ptr @metrics, i32 32), align 4, !tbaa !6
  store i32 1000, ptr getelementptr inbounds nuw (i8, ptr @metrics, i32 36), align 4, !tbaa !6
  store i32 1000, ptr getelementptr inbounds nuw (i8, ptr @metrics, i32 40), align 4, !tbaa !6
  store i32 1000, ptr getelementptr inbounds nuw (i8, ptr @metrics, i32 44), align 4, !tbaa !6
  store i32 1000, ptr getelementptr inbounds nuw (i8, ptr @metrics, i32 48), align 4, !tbaa !6
  store i32 1000, ptr getelementptr inbounds nuw (i8, ptr @metrics, i32 52), align 4, !tbaa !6
  store i32 1000, ptr getelementptr inbounds nuw (i8, ptr @metrics, i32 56), align 4, !tbaa !6
  store i32 1000, ptr getelementptr inbounds nuw (i8, ptr @metrics, i32 60), align 4, !tbaa !6
  br label %13

13:                                               ; preds = %12, %13
  %14 = phi i32 [ %19, %13 ], [ 0, %12 ]
  %15 = phi i32 [ %30, %13 ], [ 0, %12 ]
  %16 = mul i32 %15, 31
  %17 = and i32 %14, 1
  %18 = getelementptr inbounds nuw [16 x i32], ptr @metrics, i32 %17
  %19 = add nuw nsw i32 %14, 1
  %20 = and i32 %19, 1
  %21 = getelementptr inbounds nuw [16 x i32], ptr @metrics, i32 %20
  %22 = shl nuw nsw i32 %14, 1
  %23 = getelementptr inbounds nuw i8, ptr @received, i32 %22
  %24 = load i8, ptr %23, align 1, !tbaa !10
  %25 = sext i8 %24 to i32
  %26 = getelementptr inbounds nuw i8, ptr %23, i32 1
  %27 = load i8, ptr %26, align 1, !tbaa !10
  %28 = sext i8 %27 to i32
  %29 = tail call i32 @viterbi_step(ptr noundef nonnull %18, ptr noundef nonnull %21, ptr noundef nonnull @branch_bits, i32 noundef %25, i32 noundef %28) #5
  %30 = add i32 %29, %16
  %31 = icmp eq i32 %19, 192
  br i1 %31, label %32, label %13, !llvm.loop !13

32:                                               ; preds = %13
  %33 = mul i32 %30, 31
  %34 = load i32, ptr @metrics, align 4, !tbaa !6
  %35 = add i32 %34, %33
  %36 = mul i32 %35, 31
  %37 = load i32, ptr getelementptr inbounds nuw (i8, ptr @metrics, i32 4), align 4, !tbaa !6
  %38 = add i32 %37, %36
  %39 = mul i32 %38, 31
  %40 = load i32, ptr getelementptr inbounds nuw (i8, ptr @metrics, i32 8), align 4, !tbaa !6
  %41 = add i32 %40, %39
  %42 = mul i32 %41, 31
  %43 = load i32, ptr getelementptr inbounds nuw (i8, ptr @metrics, i32 12), align 4, !tbaa !6
  %44 = add i32 %43, %42
  %45 = mul i32 %44, 31
  %46 = load i32, ptr getelementptr inbounds nuw (i8, ptr @metrics, i32 16), align 4, !tbaa !6
  %47 = add i32 %46, %45
  %48 = mul i32 %47, 31
  %49 = load i32, ptr getelementptr inbounds nuw (i8, ptr @metrics, i32 20), align 4, !tbaa !6
  %50 = add i32 %49, %48
  %51 = mul i32 %50, 31
  %52 = load i32, ptr getelementptr inbounds nuw (i8, ptr @metrics, i32 24), align 4, !tbaa !6
  %53 = add i32 %52, %51
  %54 = mul i32 %53, 31
  %55 = load i32, ptr getelementptr inbounds nuw (i8, ptr @metrics, i32 28), align 4, !tbaa !6
  %56 = add i32 %55, %54
  %57 = mul i32 %56, 31
  %58 = load i32, ptr getelementptr inbounds nuw (i8, ptr @metrics, i32 32), align 4, !tbaa !6
  %59 = add i32 %58, %57
  %60 = mul i32 %59, 31
  %61 = load i32, ptr getelementptr inbounds nuw (i8, ptr @metrics, i32 36), align 4, !tbaa !6
  %62 = add i32 %61, %60
  %63 = mul i32 %62, 31
  %64 = load i32, ptr getelementptr inbounds nuw (i8, ptr @metrics, i32 40), align 4, !tbaa !6
  %65 = add i32 %64, %63
  %66 = mul i32 %65, 31
  %67 = load i32, ptr getelementptr inbounds nuw (i8, ptr @metrics, i32 44), align 4, !tbaa !6
  %68 = add i32 %67, %66
  %69 = mul i32 %68, 31
  %70 = load i32, ptr getelementptr inbounds nuw (i8, ptr @metrics, i32 48), align 4, !tbaa !6
  %71 = add i32 %70, %69
  %72 = mul i32 %71, 31
  %73 = load i32, ptr getelementptr inbounds nuw (i8, ptr @metrics, i32 52), align 4, !tbaa !6
  %74 = add i32 %73, %72
  %75 = mul i32 %74, 31
  %76 = load i32, ptr getelementptr inbounds nuw (i8, ptr @metrics, i32 56), align 4, !tbaa !6
  %77 = add i32 %76, %75
  %78 = mul i32 %77, 31
  %79 = load i32, ptr getelementptr inbounds nuw (i8, ptr @metrics, i32 60), align 4, !tbaa !6
  %80 = add i32 %79, %78
  ret i32 %80
}

; Function Attrs: nocallback nocreateundeforpoison nofree nosync nounwind speculatable willreturn memory(none)
declare i32 @llvm.smin.i32(i32, i32) #3

attributes #0 = { mustprogress nofree noinline norecurse nosync nounwind willreturn memory(argmem: readwrite) "no-builtins" "no-trapping-math"="true" "stack-protector-buffer-size"="8" "target-cpu"="generic-rv32" "target-features"="+32bit,+i,+m,+relax,+zmmul,-a,-b,-c,-d,-e,-experimental-p,-experimental-smpmpmt,-experimental-svukte,-experimental-xrivosvisni,-experimental-xrivosvizip,-experimental-xsfmclic,-experimental-xsfsclic,-experimental-zibi,-experimental-zicfilp,-experimental-zicfiss,-experimental-zvbc32e,-experimental-zvfbfa,-experimental-zvfofp8min,-experimental-zvkgs,-experimental-zvqdotq,-f,-h,-q,-sdext,-sdtrig,-sha,-shcounterenw,-shgatpa,-shlcofideleg,-shtvala,-shvsatpa,-shvstvala,-shvstvecd,-smaia,-smcdeleg,-smcntrpmf,-smcsrind,-smctr,-smdbltrp,-smepmp,-smmpm,-smnpm,-smrnmi,-smstateen,-ssaia,-ssccfg,-ssccptr,-sscofpmf,-sscounterenw,-sscsrind,-ssctr,-ssdbltrp,-ssnpm,-sspm,-ssqosid,-ssstateen,-ssstrict,-sstc,-sstvala,-sstvecd,-ssu64xl,-supm,-svade,-svadu,-svbare,-svinval,-svnapot,-svpbmt,-svvptc,-v,-xandesbfhcvt,-xandesperf,-xandesvbfhcvt,-xandesvdot,-xandesvpackfph,-xandesvsinth,-xandesvsintload,-xcvalu,-xcvbi,-xcvbitmanip,-xcvelw,-xcvmac,-xcvmem,-xcvsimd,-xmipscbop,-xmipscmov,-xmipsexectl,-xmipslsp,-xqccmp,-xqci,-xqcia,-xqciac,-xqcibi,-xqcibm,-xqcicli,-xqcicm,-xqcics,-xqcicsr,-xqciint,-xqciio,-xqcilb,-xqcili,-xqcilia,-xqcilo,-xqcilsm,-xqcisim,-xqcisls,-xqcisync,-xsfcease,-xsfmm128t,-xsfmm16t,-xsfmm32a16f,-xsfmm32a32f,-xsfmm32a8f,-xsfmm32a8i,-xsfmm32t,-xsfmm64a64f,-xsfmm64t,-xsfmmbase,-xsfvcp,-xsfvfbfexp16e,-xsfvfexp16e,-xsfvfexp32e,-xsfvfexpa,-xsfvfexpa64e,-xsfvfnrclipxfqf,-xsfvfwmaccqqq,-xsfvqmaccdod,-xsfvqmaccqoq,-xsifivecdiscarddlone,-xsifivecflushdlone,-xsmtvdot,-xtheadba,-xtheadbb,-xtheadbs,-xtheadcmo,-xtheadcondmov,-xtheadfmemidx,-xtheadmac,-xtheadmemidx,-xtheadmempair,-xtheadsync,-xtheadvdot,-xventanacondops,-xwchc,-za128rs,-za64rs,-zaamo,-zabha,-zacas,-zalasr,-zalrsc,-zama16b,-zawrs,-zba,-zbb,-zbc,-zbkb,-zbkc,-zbkx,-zbs,-zca,-zcb,-zcd,-zce,-zcf,-zclsd,-zcmop,-zcmp,-zcmt,-zdinx,-zfa,-zfbfmin,-zfh,-zfhmin,-zfinx,-zhinx,-zhinxmin,-zic64b,-zicbom,-zicbop,-zicboz,-ziccamoa,-ziccamoc,-ziccif,-zicclsm,-ziccrse,-zicntr,-zicond,-zicsr,-zifencei,-zihintntl,-zihintpause,-zihpm,-zilsd,-zimop,-zk,-zkn,-zknd,-zkne,-zknh,-zkr,-zks,-zksed,-zksh,-zkt,-ztso,-zvbb,-zvbc,-zve32f,-zve32x,-zve64d,-zve64f,-zve64x,-zvfbfmin,-zvfbfwma,-zvfh,-zvfhmin,-zvkb,-zvkg,-zvkn,-zvknc,-zvkned,-zvkng,-zvknha,-zvknhb,-zvks,-zvksc,-zvksed,-zvksg,-zvksh,-zvkt,-zvl1024b,-zvl128b,-zvl16384b,-zvl2048b,-zvl256b,-zvl32768b,-zvl32b,-zvl4096b,-zvl512b,-zvl64b,-zvl65536b,-zvl8192b" }
attributes #1 = { mustprogress nocallback nofree nosync nounwind willreturn memory(argmem: readwrite) }
attributes #2 = { nofree norecurse nosync nounwind memory(readwrite, argmem: none, inaccessiblemem: none, target_mem0: none, target_mem1: none) "no-builtins" "no-trapping-math"="true" "stack-protector-buffer-size"="8" "target-cpu"="generic-rv32" "target-features"="+32bit,+i,+m,+relax,+zmmul,-a,-b,-c,-d,-e,-experimental-p,-experimental-smpmpmt,-experimental-svukte,-experimental-xrivosvisni,-experimental-xrivosvizip,-experimental-xsfmclic,-experimental-xsfsclic,-experimental-zibi,-experimental-zicfilp,-experimental-zicfiss,-experimental-zvbc32e,-experimental-zvfbfa,-experimental-zvfofp8min,-experimental-zvkgs,-experimental-zvqdotq,-f,-h,-q,-sdext,-sdtrig,-sha,-shcounterenw,-shgatpa,-shlcofideleg,-shtvala,-shvsatpa,-shvstvala,-shvstvecd,-smaia,-smcdeleg,-smcntrpmf,-smcsrind,-smctr,-smdbltrp,-smepmp,-smmpm,-smnpm,-smrnmi,-smstateen,-ssaia,-ssccfg,-ssccptr,-sscofpmf,-sscounterenw,-sscsrind,-ssctr,-ssdbltrp,-ssnpm,-sspm,-ssqosid,-ssstateen,-ssstrict,-sstc,-sstvala,-sstvecd,-ssu64xl,-supm,-svade,-svadu,-svbare,-svinval,-svnapot,-svpbmt,-svvptc,-v,-xandesbfhcvt,-xandesperf,-xandesvbfhcvt,-xandesvdot,-xandesvpackfph,-xandesvsinth,-xandesvsintload,-xcvalu,-xcvbi,-xcvbitmanip,-xcvelw,-xcvmac,-xcvmem,-xcvsimd,-xmipscbop,-xmipscmov,-xmipsexectl,-xmipslsp,-xqccmp,-xqci,-xqcia,-xqciac,-xqcibi,-xqcibm,-xqcicli,-xqcicm,-xqcics,-xqcicsr,-xqciint,-xqciio,-xqcilb,-xqcili,-xqcilia,-xqcilo,-xqcilsm,-xqcisim,-xqcisls,-xqcisync,-xsfcease,-xsfmm128t,-xsfmm16t,-xsfmm32a16f,-xsfmm32a32f,-xsfmm32a8f,-xsfmm32a8i,-xsfmm32t,-xsfmm64a64f,-xsfmm64t,-xsfmmbase,-xsfvcp,-xsfvfbfexp16e,-xsfvfexp16e,-xsfvfexp32e,-xsfvfexpa,-xsfvfexpa64e,-xsfvfnrclipxfqf,-xsfvfwmaccqqq,-xsfvqmaccdod,-xsfvqmaccqoq,-xsifivecdiscarddlone,-xsifivecflushdlone,-xsmtvdot,-xtheadba,-xtheadbb,-xtheadbs,-xtheadcmo,-xtheadcondmov,-xtheadfmemidx,-xtheadmac,-xtheadmemidx,-xtheadmempair,-xtheadsync,-xtheadvdot,-xventanacondops,-xwchc,-za128rs,-za64rs,-zaamo,-zabha,-zacas,-zalasr,-zalrsc,-zama16b,-zawrs,-zba,-zbb,-zbc,-zbkb,-zbkc,-zbkx,-zbs,-zca,-zcb,-zcd,-zce,-zcf,-zclsd,-zcmop,-zcmp,-zcmt,-zdinx,-zfa,-zfbfmin,-zfh,-zfhmin,-zfinx,-zhinx,-zhinxmin,-zic64b,-zicbom,-zicbop,-zicboz,-ziccamoa,-ziccamoc,-ziccif,-zicclsm,-ziccrse,-zicntr,-zicond,-zicsr,-zifencei,-zihintntl,-zihintpause,-zihpm,-zilsd,-zimop,-zk,-zkn,-zknd,-zkne,-zknh,-zkr,-zks,-zksed,-zksh,-zkt,-ztso,-zvbb,-zvbc,-zve32f,-zve32x,-zve64d,-zve64f,-zve64x,-zvfbfmin,-zvfbfwma,-zvfh,-zvfhmin,-zvkb,-zvkg,-zvkn,-zvknc,-zvkned,-zvkng,-zvknha,-zvknhb,-zvks,-zvksc,-zvksed,-zvksg,-zvksh,-zvkt,-zvl1024b,-zvl128b,-zvl16384b,-zvl2048b,-zvl256b,-zvl32768b,-zvl32b,-zvl4096b,-zvl512b,-zvl64b,-zvl65536b,-zvl8192b" }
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
!10 = !{!8, !8, i64 0}
!11 = distinct !{!11, !12}
!12 = !{!"llvm.loop.mustprogress"}
!13 = distinct !{!13, !12}

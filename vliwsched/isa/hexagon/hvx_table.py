"""The instructions of HVX, in the notation of `table`, which these letters extend:

    V W U Z  a vector, a pair, four vectors, a vector predicate
    A B F E  the same, but read and written; H is a second such vector
    T O      a vector, a pair, with `.tmp`: it is gone after its packet
    G        `vtmp`, the result of a gather
    S N      a register from r0 to r7; the same, but read and written
    #1       the immediate 1
    ;        a comma inside `{}`

The offset and the step of `vmem` count vectors. A header's first flag is a key of `hvx.UNITS`.
`v65` is the first core that has the rows, and `to68` the last. `r7` and `r3` give the stage at
which vector sources are read, if it is not 5; `a5` that of an accumulator, if it is not 7; `s7`
that of a scalar, if it is not 2. `z` reads the Z buffer, and `solo` stands alone in its packet.

The last rows of a section, with the lanes in the mnemonic, are the spellings of the first manuals.
"""

SHORTHANDS = {
    "$at": "{R+#s4,X++#s3,X++M}",
    "$any": "{R+#s4,R,X++#s3,X++M}",
    "$set": "{Z,E&,E|,E^}",
}

TABLE = """
[vector any r7]
V=V  ?V=V  V=#u0  V=v{and,or,xor}(V,V)  V=vnot(V)  V=vmux(Z,V,V)  Z=not(Z)
V.b=v{add,sub}(V.b,V.b)  V.h=v{add,sub}(V.h,V.h){,:sat}  V.w=v{add,sub}(V.w,V.w){,:sat}
V.ub=v{add,sub}(V.ub,V.ub):sat  V.uh=v{add,sub}(V.uh,V.uh):sat
if({,!}Z{,.b})A.b{+,-}=V.b  if({,!}Z{,.h})A.h{+,-}=V.h  if({,!}Z{,.w})A.w{+,-}=V.w
V.h=vabs(V.h){,:sat}  V.w=vabs(V.w){,:sat}
V.ub=v{min,max}(V.ub,V.ub)  V.h=v{min,max}(V.h,V.h)  V.uh=v{min,max}(V.uh,V.uh)
V.w=v{min,max}(V.w,V.w)
V.ub=vavg(V.ub,V.ub){,:rnd}  V.h=vavg(V.h,V.h){,:rnd}  V.uh=vavg(V.uh,V.uh){,:rnd}
V.w=vavg(V.w,V.w){,:rnd}  V.b=vnavg(V.ub,V.ub)  V.h=vnavg(V.h,V.h)  V.w=vnavg(V.w,V.w)
$set=vcmp.{eq,gt}({V.b;V.b,V.ub;V.ub,V.h;V.h,V.uh;V.uh,V.w;V.w,V.uw;V.uw})
V.b=vshuff{e,o}(V.b,V.b)  V.h=vshuff{e,o}(V.h,V.h)
V=v{add,sub}{b,h,w}(V,V)  V=v{add,sub}{ub,h,uh,w}(V,V):sat  V=vabs{h,w}(V){,:sat}
V=v{min,max}{ub,h,uh,w}(V,V)  V=vavg{ub,h,uh,w}(V,V){,:rnd}  V=vnavg{ub,h,w}(V,V)
V=vshuff{e,o}{b,h}(V,V)

[vector any r7 v62]
V.b=v{add,sub}(V.b,V.b):sat  V.uw=v{add,sub}(V.uw,V.uw):sat  V.ub=v{add,sub}(V.ub,V.b):sat
V.w=v{add,sub}(V.w,V.w,E):carry  V=vand({,!}Z,V)  V.b=v{min,max}(V.b,V.b)
V.ub=vsat(V.h,V.h)  V.h=vsat(V.w,V.w)  V.uh=vsat(V.uw,V.uw)
V=v{add,sub}{b,uw}(V,V):sat  V=v{min,max}b(V,V)  V=vsat{hub,wh,uwuh}(V,V)

[vector any r7 v65]
V.b=vabs(V.b){,:sat}  V.b=vavg(V.b,V.b){,:rnd}  V.uw=vavg(V.uw,V.uw){,:rnd}  V.b=vnavg(V.b,V.b)
V.ub=vabs(V.b)  V.uh=vabs(V.h)  V.uw=vabs(V.w)
V=vabsb(V){,:sat}  V=vavg{b,uw}(V,V){,:rnd}  V=vnavgb(V,V)

[vector any r7 v66]
V.w,Z=v{add,sub}(V.w,V.w):carry  V.w=vadd(V.w,V.w,Z):carry:sat  V.w=vsatdw(V.w,V.w)

[vector any r7 v68]
$set=vcmp.gt({V.hf;V.hf,V.sf;V.sf})  V.hf=v{min,max}(V.hf,V.hf)  V.sf=v{min,max}(V.sf,V.sf)

[vector any r7 v73]
$set=vcmp.gt(V.bf,V.bf)

[vector none r7 v69 to69]
T=V  O=vcombine(V,V)

[vector none v71]
T=V  O=vcombine(V,V)

[vector pair r7]
{,?}W=vcombine(V,V)  W=W  W=vswap(Z,V,V)  Z={and,or,xor}(Z,Z)  Z={and,or}(Z,!Z)
W.b=v{add,sub}(W.b,W.b)  W.h=v{add,sub}(W.h,W.h){,:sat}  W.w=v{add,sub}(W.w,W.w){,:sat}
W.ub=v{add,sub}(W.ub,W.ub):sat  W.uh=v{add,sub}(W.uh,W.uh):sat
W.h=vsxt(V.b)  W.w=vsxt(V.h)  W.uh=vzxt(V.ub)  W.uw=vzxt(V.uh)
W.b=vshuffoe(V.b,V.b)  W.h=vshuffoe(V.h,V.h)
W=v{add,sub}{b,h,w}(W,W)  W=v{add,sub}{ub,h,uh,w}(W,W):sat  W=v{s,z}xt{b,h}(V)
W=vshuffoe{b,h}(V,V)

[vector pair r7 v62]
W.b=v{add,sub}(W.b,W.b):sat  W.uw=v{add,sub}(W.uw,W.uw):sat
Z.b=vshuffe(Z.h,Z.h)  Z.h=vshuffe(Z.w,Z.w)
W=v{add,sub}{b,uw}(W,W):sat

[vector pair r7 v65]
W=#u0

[vector permute]
V=v{,l}align(V,V,{S,#u3})  V=vror(V,R)  V=v{,r}delta(V,V)  Z=vsetq(R)
V.b=v{deal,shuff}(V.b)  V.h=v{deal,shuff}(V.h)  V.b=vdeale(V.b,V.b)  V.b=vlut32(V.b,V.b,S)
V.b=vpack{e,o}(V.h,V.h)  V.h=vpack{e,o}(V.w,V.w)
V.{b,ub}=vpack(V.h,V.h):sat  V.{h,uh}=vpack(V.w,V.w):sat
V=v{deal,shuff}{b,h}(V)  V=vdealb4w(V,V)  V=vpack{e,o}{b,h}(V,V)  V=vpack{hb,hub,wh,wuh}(V,V):sat

[vector permute v62]
Z=vsetq2(R)  V.b=vlut32(V.b,V.b,S):nomatch  V.b=vlut32(V.b,V.b,#u3)

[vector permute z v66]
V=zextract(R)

[vector permute_shift]
W=v{deal,shuff}(V,V,S)  A.b|=vlut32(V.b,V.b,S)  {W.h,B.h|}=vlut16(V.b,V.h,S)
W.h=vunpack(V.b)  W.w=vunpack(V.h)  W.uh=vunpack(V.ub)  W.uw=vunpack(V.uh)
B.h|=vunpacko(V.b)  B.w|=vunpacko(V.h)
W=vunpack{b,ub,h,uh}(V)  B|=vunpackoh(V)

[vector permute_shift a5]
v{deal,shuff,trans2x2}(A,H,R)

[vector permute_shift v62]
A.b|=vlut32(V.b,V.b,#u3)  {W.h,B.h|}=vlut16(V.b,V.h,#u3)  W.h=vlut16(V.b,V.h,S):nomatch

[vector permute_shift v66]
B.w=vasrinto(V.w,V.w)
B=vasrinto(V,V)

[vector shift]
V.h=v{asl,asr}(V.h,R)  {V.w,A.w+}=v{asl,asr}(V.w,R)  V.uh=vlsr(V.uh,R)  V.uw=vlsr(V.uw,R)
V.h=v{asl,asr,lsr}(V.h,V.h)  V.w=v{asl,asr,lsr}(V.w,V.w)
V.b=vasr(V.h,V.h,S):rnd:sat  V.ub=vasr(V.h,V.h,S){,:rnd}:sat
V.h=vasr(V.w,V.w,S){,:sat,:rnd:sat}  V.uh=vasr(V.w,V.w,S):sat
V.{b,ub}=vround(V.h,V.h):sat  V.{h,uh}=vround(V.w,V.w):sat
V.uh=vcl0(V.uh)  V.uw=vcl0(V.uw)  V.h=v{normamt,popcount}(V.h)  V.w=vnormamt(V.w)
V=v{asl,asr,lsr}{h,w}(V,{R,V})  A+=v{asl,asr}w(V,R)  V=vround{hb,hub,wh,wuh}(V,V):sat
V=v{cl0,normamt}{h,w}(V)  V=vpopcounth(V)

[vector shift to60]
V.ub=vsat(V.h,V.h)  V.h=vsat(V.w,V.w)
V=vsat{hub,wh}(V,V)

[vector shift v62]
V.h=vadd(vclb(V.h),V.h)  V.w=vadd(vclb(V.w),V.w)  V.ub=vlsr(V.ub,R)  V.b=vasr(V.h,V.h,S):sat
V.uh=vasr({V.uw;V.uw,V.w;V.w},S):rnd:sat  V.ub=vround(V.uh,V.uh):sat  V.uh=vround(V.uw,V.uw):sat
V=vround{uhub,uwuh}(V,V):sat

[vector shift v65]
A.h+=v{asl,asr}(V.h,R)  V.ub=vasr(V.uh,V.uh,S){,:rnd}:sat  V.uh=vasr(V.uw,V.uw,S):sat
V.{b,h,w}=prefixsum(Z)
A+=v{asl,asr}h(V,R)

[vector shift v66]
V.uw=vrotr(V.uw,V.uw)
V=vrotr(V,V)

[vector shift v68]
V.qf16=v{add,sub}({V.hf;V.hf,V.qf16;V.hf,V.qf16;V.qf16})  V.hf={V.qf16,W.qf32}
V.qf32=v{add,sub}({V.sf;V.sf,V.qf32;V.sf,V.qf32;V.qf32})  V.sf=V.qf32

[vector shift v69]
V.ub=vasr(W.uh,V.ub){,:rnd}:sat  V.uh=vasr(W.w,V.uh){,:rnd}:sat

[vector shift v73]
V.h=V.hf  V.hf=V.h  V.w=V.sf  V.sf=V.w

[vector shift v79]
V=vmerge(V.x,V.w)

[vector_multiply multiply]
V.ub=vabsdiff(V.ub,V.ub)  V.uh=vabsdiff({V.h;V.h,V.uh;V.uh})  V.uw=vabsdiff(V.w,V.w)
{V.h,A.h+}=vdmpy(V.ub,R.b)  {V.w,A.w+}=vdmpy(V.h,R.b)  V.w=vmpyieo(V.h,V.h)
{V.h,A.h+}=vmpyi(V.h,R.b)  {V.w,A.w+}=vmpyi(V.w,R.b)
{V.w,A.w+}=vrmpy(V.ub,R.b)  {V.uw,A.uw+}=vrmpy(V.ub,R.ub)
V.w=vrmpy(V.{b,ub},V.b)  V.uw=vrmpy(V.ub,V.ub)
V=vabsdiff{ub,h,uh,w}(V,V)  {V,A+}=v{dmpybus,dmpyhb,mpyihb,mpyiwb,rmpybus,rmpyub}(V,R)
V=vrmpy{b,bus,ub}(V,V)

[vector_multiply multiply r7]
V=vsplat(R)  A.w=vinsert(R)  {V,A|}=vand(Z,R)  {Z,E|}=vand(V,R)
{V.ub,A.ub|}=vand(Z.ub,R.ub)  {Z.ub,E.ub|}=vand(V.ub,R.ub)

[vector_multiply multiply v62]
{V.w,A.w+}=vmpyi(V.w,R.ub)
{V,A+}=vmpyiwub(V,R)

[vector_multiply multiply r7 v62]
V.{b,h}=vsplat(R)  {V,A|}=vand(!Z,R)
{V.ub,A.ub|}=vand(!Z.ub,R.ub)

[vector_multiply multiply v65]
{V.uw,A.uw+}=vmpye(V.uh,R.uh)

[vector_multiply multiply v68]
V.hf=v{add,sub}(V.hf,V.hf)  V.sf=v{add,sub}(V.sf,V.sf)  {V.hf,A.hf+}=vmpy(V.hf,V.hf)
{V.sf,A.sf+}=vdmpy(V.hf,V.hf)  V.{b,ub}=vcvt(V.hf,V.hf)  V.{h,uh}=vcvt(V.hf)
V.hf=vcvt({V.h,V.uh,V.sf;V.sf})

[vector_multiply multiply r7 v68]
V.hf=v{abs,fneg}(V.hf)  V.sf=v{abs,fneg}(V.sf)  V.w=vfmv(V.w)
V.hf=vf{min,max}(V.hf,V.hf)  V.sf=vf{min,max}(V.sf,V.sf)

[vector_multiply multiply v69]
V.uh=vmpy(V.uh,V.uh):>>16
$halved

[vector_multiply multiply v73]
V.bf=vcvt(V.sf,V.sf)

[vector_multiply multiply r7 v73]
V.bf=v{min,max}(V.bf,V.bf)

[vector_multiply multiply v79]
V.{b,ub}=vcvt2(V.hf,V.hf)  W.hf=vcvt2(V.{b,ub})  V.f8=vcvt(V.hf,V.hf)  W.hf=vcvt(V.f8)
A|=vgetqfext(V.x,R)

[vector_multiply multiply r7 v79]
V.f8=v{abs,fneg}(V.f8)  V.f8=vf{min,max}(V.f8,V.f8)

[vector_multiply multiply r7 s7 v79]
V=vgetqfext(V.x,R)  V.x=vsetqfext(V,R)

[vector_multiply multiplies to68]
$halved

[vector_multiply multiplies]
W.h=v{add,sub}(V.ub,V.ub)  W.w=v{add,sub}({V.h;V.h,V.uh;V.uh})
{W.h,B.h+}=v{dmpy,mpa,tmpy}(W.ub,R.b)  {W.w,B.w+}=v{dmpy,mpa,tmpy}(W.h,R.b)
{W.h,B.h+}=vtmpy(W.b,R.b)  W.h=vmpa(W.ub,W.{b,ub})  {W.uw,B.uw+}=vdsad(W.uh,R.uh)
{V.w,A.w+}=vdmpy(W.h,{R.h,R.uh;#1}):sat  A.w+=vdmpy(V.h,V.h):sat
{W.h,B.h+}=vmpy({V.ub;R.b,V.ub;V.b,V.b;V.b})  {W.uh,B.uh+}=vmpy(V.ub,{R,V}.ub)
{W.w,B.w+}=vmpy(V.h,V.{h,uh})  {W.uw,B.uw+}=vmpy(V.uh,{R,V}.uh)
W.w=vmpy(V.h,R.h)  B.w+=vmpy(V.h,R.h):sat  {V.h,A.h+}=vmpyi(V.h,V.h)  {V.w,A.w+}=vmpyi(V.w,R.h)
V.w=vmpye(V.w,V.uh)  {V.w,A.w+}=vmpyie(V.w,V.uh)  A.w+=vmpyie(V.w,V.h)  V.w=vmpyio(V.w,V.h)
V.w=vmpyo(V.w,V.h):<<1{,:rnd}:sat  A.w+=vmpyo(V.w,V.h):<<1{,:rnd}:sat:shift
{W.w,B.w+}=vrmpy(W.ub,R.b,#u1)  {W.uw,B.uw+}=vr{mpy,sad}(W.ub,R.ub,#u1)
W=v{add,sub}{ub,h,uh}(V,V)  {W,B+}=v{{dmpy,mpa,tmpy}{bus,hb},tmpyb,dsaduh}(W,R)
W=vmpa{bus,buu}(W,W)  {V,A+}=vdmpyh(W,R):sat  {V,A+}=vdmpyhsu(W,R,#1):sat  A+=vdmpyh(V,V):sat
{W,B+}=vmpy{bus,ub,uh}(V,{R,V})  {W,B+}=vmpy{b,h,hus}(V,V)  W=vmpyh(V,R)  B+=vmpyh(V,R):sat
{V,A+}=vmpy{ih,iewuh}(V,V)  {V,A+}=vmpyiwh(V,R)  V=vmpy{ewuh,iowh}(V,V)  A+=vmpyiewh(V,V)
V=vmpyowh(V,V):<<1{,:rnd}:sat
{W,B+}=vr{mpybus,mpyub,sadub}(W,R,#u1)

[vector_multiply multiplies v62]
B.h+=vadd(V.ub,V.ub)  B.w+=vadd({V.h;V.h,V.uh;V.uh})  {W.w,B.w+}=vmpa(W.uh,R.b)
W=vmpye(V.w,V.uh)  B+=vmpyo(V.w,V.h)
B+=vadd{ub,h,uh}(V,V)  {W,B+}=vmpauhb(W,R)

[vector_multiply multiplies v65]
{W.h,B.h+}=vmpa(W.ub,R.ub)  B.w+=vmpy(V.h,R.h)
{W,B+}=vmpabuu(W,R)  B+=vmpyh(V,R)

[vector_multiply multiplies v68]
{W.w,B.w+}=v6mpy(W.ub,W.b,#u2):{h,v}  W.w=v6mpy(W.ub,W.b10,#u2):{h,v}
{V.qf16,W.qf32}=vmpy({V.hf;V.hf,V.qf16;V.hf,V.qf16;V.qf16})
V.qf32=vmpy({V.sf;V.sf,V.qf32;V.qf32})
W.sf=v{add,sub}(V.hf,V.hf)  {W.sf,B.sf+}=vmpy(V.hf,V.hf)  V.sf=vmpy(V.sf,V.sf)
W.hf=vcvt(V.{b,ub})  W.sf=vcvt(V.hf)

[vector_multiply multiplies v73]
W.sf=v{add,sub}(V.bf,V.bf)  {W.sf,B.sf+}=vmpy(V.bf,V.bf)

[vector_multiply multiplies v79]
V.qf16=vmpy(V.{hf,qf16},R.hf)  V.qf32=vmpy(V.sf,R.sf)
W.hf=v{add,sub}(V.f8,V.f8)  {W.hf,B.hf+}=vmpy(V.f8,V.f8)

[vector_multiply table a5 v65]
V.h=vlut4(V.uh,D.h)  A.h=vmpa(A.h,V.h,D.h):sat  A.h=vmp{a,s}(A.h,V.uh,D.uh):sat

[vector_multiply multiply_more v65]
{W.w,B.w+}=vrmpy(V.b,D.ub)  {W.uw,B.uw+}=vrmpy(V.ub,D.ub)

[vector_multiply all z v66]
{U.w,F.w+}=vrmpyz(V.b,{S.b,S.ub,N.b++,N.ub++})  {U.w,F.w+}=vr8mpyz(V.n,{S.b,N.b++})
{U.w,F.w+}=vr16mpyz{,s}(V.c,{S.b,N.b++})

[vector histogram r3]
vhist{,(Z)}

[vector histogram r3 v62]
vwhist128{,(#u1),(Z),(Z;#u1)}  vwhist256{,(Z)}{,:sat}

[vector_load extract r7 solo]
R{,.w}=vextract(V,R)

[vector_load load]
V=vmem($any){,:nt}  V.cur=vmem($at){,:nt}

[vector_load load v62]
?V{,.cur}=vmem($any){,:nt}

[vector_load temporary_load]
T=vmem($at){,:nt}

[vector_load temporary_load v62]
?T=vmem($any){,:nt}

[vector_load unaligned_load]
V=vmemu($any)

[vector_load z_load v66]
{,?}z=vmem($any)

[vector_load early_gather r7 v65 to67]
{,if(Z)}G.{h=vgather(R;M;V.h).h,w=vgather(R;M;V.w).w}

[vector_load early_gather_pair r7 v65 to67]
{,if(Z)}G.h=vgather(R,M,W.w).h

[vector_load gather r7 v68]
{,if(Z)}G.{h=vgather(R;M;V.h).h,w=vgather(R;M;V.w).w}

[vector_load gather_pair r7 v68]
{,if(Z)}G.h=vgather(R,M,W.w).h

[vector_store store r7]
{,?}vmem($any){,:nt}=V

[vector_store masked_store r7]
if({,!}Z)vmem($any){,:nt}=V

[vector_store new_store v65]
vmem($any){,:nt}=G

[vector_store scatter r7 v65]
{,if(Z)}vscatter(R,M,{V.h).h=V,V.w).w=V,V.h)=V.h,V.w)=V.w}
vscatter(R,M,{V.h).h+=V,V.w).w+=V,V.h)+=V.h,V.w)+=V.w}

[vector_store scatter_pair r7 v65]
{,if(Z)}vscatter(R,M,W.w){.h=V,=V.h}  vscatter(R,M,W.w){.h+=V,+=V.h}

[vector_store release v65]
vmem($at):scatter_release

[vector_store unaligned_store]
{,?}vmemu($any)=V
"""

SHORTHANDS["$halved"] = """
{V.w,A.w+}=vdmpy(V.h,R.{h,uh}):sat  V.w=vdmpy(V.h,V.h):sat  V.h=vmpy(V.h,R.h):<<1{,:rnd}:sat
V.h=vmpy(V.h,V.h):<<1:rnd:sat  A.w+=vrmpy(V.{b,ub},V.b)  A.uw+=vrmpy(V.ub,V.ub)
{V,A+}=vdmpyh{,su}(V,R):sat  V=vdmpyh(V,V):sat  V=vmpyh(V,R):<<1{,:rnd}:sat
V=vmpyh(V,V):<<1:rnd:sat  A+=vrmpy{b,bus,ub}(V,V)
"""  # These take both multipliers before V69, and one from then on.

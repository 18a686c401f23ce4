"""The scalar instructions of Hexagon, as patterns under the class that times them.

A line in brackets names a class, and the flags of the rows below it. Rows are separated by
spaces, and `{a,b}` stands for each alternative in turn. In a row:

    R D P    a register, a pair, a predicate; left of the `=` they are results
    X Y Q    the same, but read and written; all of one letter are the same register
    M C K    a modifier register; a control register; a pair of control registers
    L        a branch target; a `.` before it, or before a register, stands for a space
    #s11:2x  an immediate: signed or unsigned, its bits, its scale, and `x` if an extender widens it
    #e #g    an immediate that is always extended; one that is reached through gp
    #n1      the immediate -1
    @        the scale of the row's memory access
    ?        the row is written after `if (p)`

Flags: `usr` sets sticky status bits, as every row with `:sat` does. `fpu` runs in the
floating-point unit. `late` writes its predicate too late for a `.new` reader. `p0` writes that
predicate without naming it. `slot3` runs only in the last slot, whatever its class allows. `short`
is a branch that no extender lengthens. `queued` joins the queue of the L2 prefetcher, and shares
its packet only with integer arithmetic. `v66` is the first core that has the rows.
"""

SHORTHANDS = {
    "$any": "{R+#s11:@x,R,R+R<<#u2,X++#s4:@,X++M,R<<#u2+#e,X=#e,gp+#g,gp+#u16:@,"
    "#g,#e,X++#s4:@:circ(M),X++i:circ(M),X++M:brev}",
    "$based": "{R+#s11:@x,R,X++#s4:@,X++M,R<<#u2+#e,X=#e,X++#s4:@:circ(M),X++i:circ(M),X++M:brev}",
    "$guarded": "{R+#u6:@x,R,R+R<<#u2,X++#s4:@,#e}",
    "$half": "R.{h,l}",
}

TABLE = """
[alu]
nop  R=R  R=#s16x  D=D  D=#s8x  X.{h,l}={#u16,#s16}  R=add(R,#s16x)  R=sub(#s10x,R)
R={and,or}(R,#s10x)  R={add,sub,and,or,xor}(R,R)  R={and,or}(R,~R)  R={add,sub}(R,R):sat
R={neg,not,aslh,asrh,sxtb,sxth,zxtb,zxth}(R)  R=combine($half,$half)  D=packhl(R,R)
D=combine({R,#s8x},R)  D=combine(R,#s8x)  D=combine(#s8x,#s8)  D=combine(#s8,#u6x)
R=mux(P,{R,#s8x},R)  R=mux(P,R,#s8x)  R=mux(P,#s8x,#s8)
P={,!}cmp.{eq,gt}(R,{R,#s10x})  P={,!}cmp.gtu(R,{R,#u9x})  P=cmp.{lt,ltu}(R,R)
P=cmp.ge(R,#s8)  P=cmp.geu(R,#u8)  R={,!}cmp.eq(R,{R,#s8x})
R=v{add,sub}h(R,R){,:sat}  R=v{add,sub}uh(R,R):sat  R=vavgh(R,R){,:rnd}  R=vnavgh(R,R)
?R=R  ?R=#s12x  ?D=D  ?R=add(R,#s8x)  ?R={add,sub,and,or,xor}(R,R)  ?D=combine(R,R)
?R={aslh,asrh,sxtb,sxth,zxtb,zxth}(R)

[load]
R=mem{b,ub,h,uh,w}($any)  D=memd($any)
?R=mem{b,ub,h,uh,w}($guarded)  ?D=memd($guarded)
{R,D}=mem{bh,ubh}($based)  Y=mem{b,h}_fifo($based)
R=const32(#g)  D=const64(#g)  deallocframe  D=deallocframe(R):raw

[store]
mem{b,h,w}($any)=R  memh($any)=R.h
memd($any)=D
?mem{b,h,w}($guarded)=R  ?memh($guarded)=R.h  ?memd($guarded)=D
mem{b,h,w}({R+#u6:@,R})=#s8x  ?mem{b,h,w}({R+#u6:@,R})=#s6x

[memop]
mem{b,h,w}({R+#u6:@x,R}){{+,-,&,|}=R,{+,-}=#u5,={set,clr}bit(#u5)}

[allocframe]
allocframe(#u11:3)  allocframe(R,#u11:3):raw

[prefetch]
dcfetch({R+#u11:3,R})

[prefetch usr queued]
l2fetch(R,{R,D})

[jump]
jump.L  ?jump{,:t,:nt}.L

[jump slot3 short]
if(R{==,!=,>=,<=}#u0)jump:{t,nt}.L

[call]
{,?}call.L

[indirect]
{,?}callr.R  jumpr.R  ?jumpr{,:t,:nt}.R

[indirect v73]
{call,jump}rh.R

[return]
dealloc_return  D=dealloc_return(R):raw
?dealloc_return{,:t,:nt}  ?D=dealloc_return(R){,:t,:nt}:raw

[compare_jump]
if({,!}cmp.{eq,gt,gtu}(R,{R,#u5}))jump:{t,nt}.L
if({,!}cmp.{eq,gt}(R,#n1))jump:{t,nt}.L  if({,!}tstbit(R,#u0))jump:{t,nt}.L

[loop]
loop{0,1}(L,{R,#u10})

[loop usr late]
P=sp{1,2,3}loop0(L,{R,#u10})

[add_pc]
R=add(pc,#u6x)

[control]
R=C  C=R  D=K  K=D

[shift]
R={asl,asr,lsr,rol}(R,#u5)  D={asl,asr,lsr,rol}(D,#u6)  R=lsl(#s6,R)
R={asl,asr,lsr,lsl}(R,R)  D={asl,asr,lsr,lsl}(D,R)  R={set,clr,toggle}bit(R,{R,#u5})
D={add,sub,and,or,xor}(D,D)  D={and,or}(D,~D)  D={neg,not}(D)  D=sxtw(R)  R=swiz(R)
D=add(D,D):raw:{lo,hi}  D=add(R,D)  D=bitsplit(R,{R,#u5})  R={add,sub}(R.l,R.{h,l})
R={add,sub}($half,$half):<<16  R=P  P=R  P=P  D=mask(P)  R=vitpack(P,P)  D=vmux(P,D,D)
P={,!}tstbit(R,{R,#u5})  P={,!}bitsclr(R,{R,#u6})  P={,!}bitsset(R,R)
P=cmp.{eq,gt,gtu}(D,D)  P=cmp{b,h}.{eq,gt,gtu}(R,R)  P=cmp{b,h}.gtu(R,#u7x)
P=cmpb.eq(R,#u8)  P=cmpb.gt(R,#s8)  P=cmph.{eq,gt}(R,#s8x)
P={not,any8,all8}(P)  P={and,or,xor}(P,P)  P={and,or}(P,!P)
P={and,or}(P,{and,or}(P,{,!}P))  P={,!}fastcorner9(P,P)  P=any8(vcmpb.eq(D,D))
P=vcmp{b,h,w}.{eq,gt,gtu}(D,D)  P=vcmp{b,h,w}.gt(D,#s8)  P=vcmp{b,h,w}.gtu(D,#u7)
P=vcmp{h,w}.eq(D,#s8)  P=vcmpb.eq(D,#u8)  D=v{add,sub}{b,ub,h,w}(D,D)
D=v{asl,asr,lsr}h(D,#u4)  D=v{asl,asr,lsr}w(D,#u5)  D=v{asl,asr,lsr,lsl}{h,w}(D,R)
D=v{s,z}xt{bh,hw}(R)  R=vsplatb(R)  D=vsplath(R)  R=vtrun{e,o}hb(D)
D=vtrun{e,o}wh(D,D)  D=shuff{e,o}{b,h}(D,D)  D=v{align,splice}b(D,D,{P,#u3})
P=boundscheck(D,D):raw:{lo,hi}  P=boundscheck(R,D)  D=packhl(R,R):deprecated

[shift v62]
D=vsplatb(R)  D=vtrun{e,o}hb(D,D)

[shift v65]
P=!any8(vcmpb.eq(D,D))

[shift usr]
R=sat(D)  R=sat{b,h,ub,uh}(R)  R=vsat{hb,hub}(R)  {R,D}=vsat{hb,hub,wh,wuh}(D)

[shift usr fpu]
P=sfcmp.{eq,gt,ge,uo}(R,R)  P=dfcmp.{eq,gt,ge,uo}(D,D)  P=sfclass(R,#u5)  P=dfclass(D,#u5)

[shift late]
D={add,sub}(D,D,Q):carry  P=tlbmatch(D,R)

[combined]
X{+,-,&,|}={asl,asr,lsr,rol}(R,#u5)  X^={asl,lsr,rol}(R,#u5)
Y{+,-,&,|}={asl,asr,lsr,rol}(D,#u6)  Y^={asl,lsr,rol}(D,#u6)
X{+,-,&,|}={asl,asr,lsr,lsl}(R,R)  Y{+,-,&,|,^}={asl,asr,lsr,lsl}(D,R)
X={add,sub,and,or}(#u8x,{asl,lsr}(X,#u5))  R=addasl(R,R,#u3)
X{+,-}=add(R,{R,#s8x})  X+=sub(R,R)  R=add(R,add(R,#s6x))  R=add(R,sub(#s6x,R))
X{&,|,^}={and,or,xor}(R,R)  X{&,|,^}=and(R,~R)  Y^=xor(D,D)
X|={and,or}(R,#s10x)  X=or(R,and(X,#s10x))
R={min,max}{,u}(R,R)  D={min,max}{,u}(D,D)  R=abs(R){,:sat}  D=abs(D)  R=neg(R):sat
R=extract{,u}(R,#u5,#u5)  D=extract{,u}(D,#u6,#u6)  R=extract{,u}(R,D)  D=extract{,u}(D,D)
X=insert(R,D)  Y=insert(D,D)  X=insert(R,#u5,#u5)  Y=insert(D,#u6,#u6)
R={cl0,cl1,clb,ct0,ct1,normamt}({R,D})  R=add(clb({R,D}),#s6)  R=popcount(D)
R=brev(R)  D={brev,interleave,deinterleave}(D)  R=parity(R,R)  R=parity(D,D)  D=lfs(D,D)
R=asl(R,#u5):sat  R={asl,asr}(R,R):sat  R=asr(R,#u5):rnd  D=asr(D,#u6):rnd  D=add(D,D):sat
R=round(R,{R,#u5}){,:sat}  R=cround(R,{R,#u5})  R=round(D):sat  R=modwrap(R,R)
R={add,sub}(R.l,R.{h,l}):sat  R={add,sub}($half,$half):sat:<<16
R=sfmake(#u10):{pos,neg}  D=dfmake(#u10):{pos,neg}
D=v{add,sub}{ub,h,uh,w}(D,D):sat  D=vabs{h,w}(D){,:sat}  D=vabsdiff{h,w}(D,D)
D=vavg{ub,h,uh,w,uw}(D,D){,:rnd}  D=vavg{h,w}(D,D):crnd
D=vnavg{h,w}(D,D){,:rnd:sat,:crnd:sat}  D=v{min,max}{b,ub,h,uh,w,uw}(D,D)
R=vrndwh(D){,:sat}  R=vasrw(D,{R,#u5})  D=vconj(D):sat  R=vaddhub(D,D):sat
D=vx{addsub,subadd}{h,w}(D,D):sat  D=vx{addsub,subadd}h(D,D):rnd:>>1:sat
X=tableidx{b,h,w,d}(R,#u4,#s6):raw  X=tableidx{b,h,w,d}(R,#u4,#u5)
R=asrrnd(R,#u5)  D=asrrnd(D,#u6)  D=vasrh(D,#u4):{raw,rnd}  R=vasrhub(D,#u4){,:rnd}:sat
R={add,sub}(R,R):sat:deprecated

[combined v62]
D=vabsdiff{b,ub}(D,D)

[combined v66]
R=mask(#u5,#u5)

[combined v67]
R=clip(R,#u5)  D=vclip(D,#u5)  D=cround(D,{R,#u6})

[combined usr]
D={vcrotate,vcnegh}(D,R)  R=vasrhub(D,#u4):raw

[combined late p0]
D=decbin(D,D)

[combined usr fpu]
R=sf{min,max}(R,R)

[combined usr fpu v67]
D=df{min,max}(D,D)

[multiply]
{R,X+}=mpyi(R,R)  {R=+,X+=,X-=}mpyi(R,#u8x)  R=-mpyi(R,#u8)  R=mpyi(R,{#u8,#s8})  R=mpyui(R,R)
R=add(#u6x,mpyi(R,{R,#u6}))  R=add(R,mpyi(R,#u6x))  R=add(R,mpyi(#u6:2,R))  X=add(R,mpyi(X,R))
{R,D,Y+,Y-}=mpy{,u}(R,R)  R=mpysu(R,R)  R=mpy(R,R){:rnd,:<<1}  {R,X+,X-}=mpy(R,R):<<1:sat
R=mpy(R,R.{h,l}):<<1{,:rnd}:sat  {R,D,X+,X-,Y+,Y-}=mpy{,u}($half,$half){,:<<1}
{R,X+,X-}=mpy($half,$half){,:<<1}:sat  {R,D}=mpy($half,$half){,:<<1}:rnd
R=mpy($half,$half){,:<<1}:rnd:sat  {D,Y^}={pmpyw,vpmpyh}(R,R)
{D,Y+}=cmpy{i,r}(R,R)  {D,Y+,Y-}=cmpy(R,R{,*}){,:<<1}:sat
R=cmpy(R,R{,*}){,:<<1}:rnd:sat  R=cmpy{i,r}wh(D,R{,*}):<<1:rnd:sat
{D,Y+}=vr{addub,sadub,mpyh,mpybu,mpybsu}(D,D)  R=vradd{h,uh}(D,D)
{D,Y+}=vrcmpy{i,r}(D,D{,*})  {D,Y+}=vrmpyw{e,o}h(D,D){,:<<1}
{D,Y+}=vmpyb{u,su}(R,R)  {D,Y+}=vmpyh{,su}(R,R){,:<<1}:sat  Y+=vmpyh(R,R)
R=vmpyh(R,R){,:<<1}:rnd:sat  {D,Y+}=v{dmpy,mpyeh}(D,D){,:<<1}:sat  Y+=vmpyeh(D,D)
R=vdmpy(D,D){,:<<1}:rnd:sat  {D,Y+}=vdmpybsu(D,D):sat  {D,Y+}=vcmpy{i,r}(D,D):sat
D=vcmpy{i,r}(D,D):<<1:sat  {D,Y+}=vmpyw{e,o}{,u}h(D,D){,:<<1}{,:rnd}:sat
Y=vr{min,max}{h,uh,w,uw}(D,R)  Y+=vrcnegh(D,R)  {D,Y+}=vrcrotate(D,R,#u2)
{D,Y+}=vrcmpys(D,D):<<1:sat:raw:{lo,hi}  R=vrcmpys(D,D):<<1:rnd:sat:raw:{lo,hi}
{D,Y+}=vrcmpys(D,R):<<1:sat  R=vrcmpys(D,R):<<1:rnd:sat

[multiply v66]
X-=mpyi(R,R)

[multiply late v62]
D,P=vminub(D,D)

[multiply usr late]
Y,P=vacsh(D,D)

[multiply slot3 v67]
{D,Y+}=cmpy{i,r}w(D,D{,*})  {D,Y+}=vdmpyw(D,D)  R=cmpy{i,r}w(D,D{,*}):<<1{,:rnd}:sat

[float usr fpu]
R=sf{add,sub,mpy,fixupn,fixupd}(R,R)  R=sffixupr(R)  X{+,-}=sfmpy(R,R){,:lib}
X+=sfmpy(R,R,P):scale
R=convert_{w,uw}2sf(R)  R=convert_{d,ud,df}2sf(D)  D=convert_{w,uw,sf}2df(R)
D=convert_{d,ud}2df(D)  R=convert_sf2{w,uw}(R){,:chop}  D=convert_sf2{d,ud}(R){,:chop}
R=convert_df2{w,uw}(D){,:chop}  D=convert_df2{d,ud}(D){,:chop}

[float usr fpu v66]
D=df{add,sub}(D,D)

[float usr fpu v67]
D=dfmpy{fix,ll}(D,D)  Y+=dfmpy{lh,hh}(D,D)

[float usr fpu late]
R,P=sfrecipa(R,R)  R,P=sfinvsqrta(R)
"""

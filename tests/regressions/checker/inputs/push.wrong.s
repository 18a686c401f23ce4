	.text
	.globl f
	.type f,@function
f:
	addi sp,sp,-16
	sw s0,12(sp)
	addi s0,sp,16
	beqz a0,.L1
	mul a2,a2,a2
	sw a0,-32(s0)
	lw a0,0(a1)
	sub sp,sp,a2
	addi a0,a0,1
.L1:
	addi sp,s0,-16
	lw s0,12(sp)
	addi sp,sp,16
	ret
	.size f,.-f

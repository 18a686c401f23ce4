* A dot product of 16-bit numbers, as sequential code: no units, no delay slots, no nops.
        .text
        .global dot
        .type   dot, @function
dot     ZERO    A7
        MV      A6, B0
loop    LDH     *A4++, A5
        LDH     *B4++, B5
        MPY     A5, B5, A8
        ADD     A7, A8, A7
        SUB     B0, 1, B0
  [B0]  B       loop
        MV      A7, A4
        B       B3
        .size   dot, .-dot

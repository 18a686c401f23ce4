// Mix two rows of pixels on Hexagon's vector unit. The output may overlap the inputs.
// blend.s is its output from
//     clang --target=hexagon -mcpu=hexagonv68 -mhvx -ffreestanding -O2 -fno-unroll-loops -S
#include <hexagon_types.h>
#include <hvx_hexagon_protos.h>

void blend(HVX_Vector *out, const HVX_Vector *a, const HVX_Vector *b, int weights, int n) {
    for (int i = 0; i < n; i++) {
        HVX_VectorPair sum = Q6_Wh_vmpa_WubRb(Q6_W_vcombine_VV(a[i], b[i]), weights);
        out[i] = Q6_Vub_vasr_VhVhR_rnd_sat(Q6_V_hi_W(sum), Q6_V_lo_W(sum), 6);
    }
}

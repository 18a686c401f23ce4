/* Decodes each image of images.h with stb_image, and prints its shape and a hash of its pixels. */
#define STB_IMAGE_IMPLEMENTATION
#define STB_IMAGE_STATIC
#define STBI_ONLY_PNG
#define STBI_NO_STDIO
#define STBI_NO_LINEAR
#define STBI_NO_SIMD
#include <stdio.h>
#include <stb/stb_image.h>

#include "images.h"

int main(void)
{
    for (unsigned n = 0; n < sizeof images / sizeof *images; n++) {
        int width, height, channels, wanted = n % 2 * 3;
        unsigned hash = 0;
        stbi_uc *pixels = stbi_load_from_memory((const stbi_uc *)images[n].bytes, images[n].size,
                                                &width, &height, &channels, wanted);
        if (!pixels) {
            printf("refused: %s\n", stbi_failure_reason());
            continue;
        }
        for (int i = 0; i < width * height * (wanted ? wanted : channels); i++)
            hash = hash * 31 + pixels[i];
        printf("%d x %d x %d: %08x\n", width, height, channels, hash);
        stbi_image_free(pixels);
    }
    return 0;
}

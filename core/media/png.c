#include "core/media/png.h"

#include <png.h>
#include <stdlib.h>

#include "core/base/alloc.h"
#include "core/base/bytes.h"

bool png_encode(const uint32_t *pixels, int width, int height, struct buffer *file,
                struct error *error)
{
    size_t count = (size_t)width * height;
    uint8_t *rgb = alloc_zeroed(count, 3);
    for (size_t i = 0; i < count; i++) {
        put_be24(rgb + 3 * i, pixels[i]);
    }
    png_image image = {
        .version = PNG_IMAGE_VERSION, .width = width, .height = height, .format = PNG_FORMAT_RGB};
    png_alloc_size_t size = PNG_IMAGE_PNG_SIZE_MAX(image);
    size_t start = file->size;
    bool written =
        png_image_write_to_memory(&image, buffer_extend(file, size), &size, 0, rgb, 0, NULL);
    buffer_truncate(file, written ? start + size : start);
    free(rgb);
    return written || error_set(error, "cannot encode the picture: %s", image.message);
}

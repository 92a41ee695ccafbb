#include "core/media/wav.h"

#include "core/base/bytes.h"

enum { FORMAT_SIZE = 16, PCM = 1, CHANNELS = 1, SAMPLE_SIZE = 2 };

static void put_tag(uint8_t *bytes, const char *tag)
{
    put_be32(bytes, get_be32((const uint8_t *)tag));
}

void wav_header(uint8_t header[WAV_HEADER_SIZE], uint32_t sample_rate, uint32_t data_size)
{
    put_tag(header, "RIFF");
    put_le32(header + 4, WAV_HEADER_SIZE - 8 + data_size);
    put_tag(header + 8, "WAVE");
    put_tag(header + 12, "fmt ");
    put_le32(header + 16, FORMAT_SIZE);
    put_le16(header + 20, PCM);
    put_le16(header + 22, CHANNELS);
    put_le32(header + 24, sample_rate);
    put_le32(header + 28, sample_rate * SAMPLE_SIZE);
    put_le16(header + 32, SAMPLE_SIZE);
    put_le16(header + 34, 8 * SAMPLE_SIZE);
    put_tag(header + 36, "data");
    put_le32(header + 40, data_size);
}

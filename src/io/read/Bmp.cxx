// ITK's reader takes the alpha of 32-bit pixels for red, knows no masks of 1 bit, and pads a short file.
#include "data/Files.h"
#include "read/ByteSource.h"
#include "read/Formats.h"

#include <cmath>

namespace fmlbr::app
{

Image
ReadBmp(const std::string & name)
{
  constexpr std::size_t fileHeaderBytes = 14;
  const std::string     bytes = ReadStart(name, std::string::npos);
  const auto            number = [&](std::size_t at, std::size_t count = 4) {
    if (at + count > bytes.size())
    {
      RefuseDamaged(name, "it ends within its header or its palette");
    }
    return ToUnsigned(bytes.substr(at, count), false);
  };
  const std::size_t  start = number(10);
  const std::size_t  palette = fileHeaderBytes + number(14);
  const std::int64_t width = static_cast<std::int32_t>(number(18));
  const std::int64_t height = static_cast<std::int32_t>(number(22));
  const std::size_t  bits = number(28, 2);
  const bool         statesOrder = number(30) == 3;
  const bool         isBgr = !statesOrder || (number(54) == 0xFF0000 && number(58) == 0xFF00 && number(62) == 0xFF);
  if (number(14) < 40 || (bits != 1 && bits != 4 && bits != 8 && bits != 24 && bits != 32) || !isBgr ||
      (number(30) != 0 && !statesOrder))
  {
    Refuse(name, " is a BMP that is compressed or of a rare kind: save it as PNG");
  }

  Image             image = DescribePicture(name, { width, std::abs(height), 1 }, Scalar::UInt8, 3);
  const std::size_t rowBytes = (width * bits + 31) / 32 * 4;
  RequireBytes(name,
               static_cast<double>(rowBytes * std::abs(height)),
               static_cast<double>(bytes.size()) - static_cast<double>(start),
               false);
  image.Allocate();
  char * out = image.As<char>();
  for (std::int64_t y = 0; y < std::abs(height); ++y)
  {
    const std::size_t row = start + rowBytes * (height < 0 ? y : height - 1 - y);
    for (std::size_t bit = 0; bit < width * bits; bit += bits)
    {
      std::size_t color = row + bit / 8;
      if (bits <= 8)
      {
        const unsigned int byte = static_cast<unsigned char>(bytes[color]);
        color = palette + 4 * std::size_t{ byte >> (8 - bits - bit % 8) & ((1U << bits) - 1) };
        if (color + 3 > start)
        {
          RefuseDamaged(name, "a pixel's colour is not in its palette");
        }
      }
      *out++ = bytes[color + 2];
      *out++ = bytes[color + 1];
      *out++ = bytes[color];
    }
  }
  return image;
}

} // namespace fmlbr::app

// ITK has no reader of these, and VTK's would bring its whole image module into the wheel.
#include "read/ByteSource.h"
#include "read/Formats.h"

#include <algorithm>
#include <charconv>

namespace fmlbr::app
{
namespace
{

/** Takes blanks, comments and a number of at most that many digits off the text. */
std::uint32_t
TakeNumber(std::string_view & text, const std::string & name, std::size_t digits = 10)
{
  const auto skipTo = [&](std::size_t place) { text.remove_prefix(std::min(place, text.size())); };
  for (bool isComment = true; isComment;)
  {
    skipTo(text.find_first_not_of(" \t\r\n\f\v"));
    isComment = !text.empty() && text[0] == '#';
    skipTo(isComment ? text.find_first_of("\r\n") : 0);
  }
  std::uint32_t number = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + std::min(digits, text.size()), number);
  if (error != std::errc())
  {
    RefuseDamaged(name, "a number is missing");
  }
  skipTo(static_cast<std::size_t>(end - text.data()));
  return number;
}

} // namespace

Image
ParsePnm(std::string_view bytes, const std::string & name)
{
  const int  kind = bytes.at(1) - '1';
  const bool isText = kind < 3;
  const bool isBitmap = kind % 3 == 0;
  bytes.remove_prefix(2);
  const std::int64_t  width = TakeNumber(bytes, name);
  const std::int64_t  height = TakeNumber(bytes, name);
  const std::uint32_t white = isBitmap ? 1 : TakeNumber(bytes, name);
  if (white == 0 || white > UINT16_MAX || bytes.empty())
  {
    RefuseDamaged(name, "it has no pixels, or its greatest value is not from 1 to 65535");
  }
  bytes.remove_prefix(1);

  const bool isWide = white > UINT8_MAX;
  Image      image =
    DescribePicture(name, { width, height, 1 }, isWide ? Scalar::UInt16 : Scalar::UInt8, kind % 3 == 2 ? 3 : 1);
  const std::size_t rowBytes = (width + 7) / 8;
  const std::size_t least = isText ? image.CountValues() : isBitmap ? rowBytes * height : image.CountBytes();
  RequireBytes(name, static_cast<double>(least), static_cast<double>(bytes.size()), false);
  image.Allocate();
  const auto byte = [&](std::size_t at) { return std::uint32_t{ static_cast<unsigned char>(bytes[at]) }; };
  for (std::size_t i = 0, count = image.CountValues(); i < count; ++i)
  {
    const std::uint32_t value = isText     ? TakeNumber(bytes, name, isBitmap ? 1 : 10)
                                : isBitmap ? byte(i / width * rowBytes + i % width / 8) >> (7 - i % width % 8) & 1U
                                : isWide   ? byte(2 * i) << 8U | byte(2 * i + 1)
                                           : byte(i);
    if (value > white)
    {
      RefuseDamaged(name, "a pixel exceeds its greatest value");
    }
    if (isWide)
    {
      image.As<std::uint16_t>()[i] = static_cast<std::uint16_t>(value);
    }
    else
    {
      // In a bitmap, 1 is black.
      image.As<std::uint8_t>()[i] = static_cast<std::uint8_t>(isBitmap ? UINT8_MAX * (1 - value) : value);
    }
  }
  return image;
}

} // namespace fmlbr::app

#include "data/Files.h"
#include "data/ItkIO.h"
#include "read/ByteSource.h"
#include "read/Formats.h"

#include "itkBMPImageIO.h"

namespace fmlbr::app
{

Image
ReadBmp(const std::string & name)
{
  constexpr std::size_t headerBytes = 54;
  const std::string     header = ReadStart(name, headerBytes);
  if (header.size() < headerBytes)
  {
    RefuseDamaged(name, "it ends within its header");
  }
  const auto field = [&](std::size_t at, std::size_t bytes) {
    return std::abs(static_cast<double>(static_cast<std::int32_t>(ToUnsigned(header.substr(at, bytes), false))));
  };
  const double bits = field(28, 2);
  const bool   isPlain = field(30, 4) == 0 || field(30, 4) == 3;
  if (field(14, 4) < 40 || (bits != 8 && bits != 24 && bits != 32) || !isPlain)
  {
    Refuse(name, " is not a BMP of 8, 24 or 32 bits without compression: save it as PNG");
  }
  RequireBytes(name,
               4 * std::ceil(field(18, 4) * bits / 32) * field(22, 4),
               static_cast<double>(std::filesystem::file_size(ToPath(name))) - field(10, 4),
               false);

  const auto io = itk::BMPImageIO::New();
  io->SetFileName(name);
  io->ReadImageInformation();
  // The resolution that it states is a printer's.
  io->SetSpacing(0, 1);
  io->SetSpacing(1, 1);
  Image image = DescribeImage(*io, name);
  image.geometry.isPlaced = false;
  image.kind = image.components > 1 ? PixelKind::Color : PixelKind::Plain;
  image.Allocate();
  ReadPixels(*io, image.data);
  return image;
}

} // namespace fmlbr::app

#ifndef fmlbr_app_TiffDescription_h
#define fmlbr_app_TiffDescription_h

#include "data/Geometry.h"

#include <map>
#include <vector>

namespace fmlbr::app
{

/** TIFF has only pages. ImageJ, OME and tifffile say in a text what those are. */
struct TiffDescription
{
  enum Axis : std::uint8_t
  {
    Slice,
    Channel,
    Frame
  };

  /** A run of planes in one file. */
  struct Run
  {
    /** Empty for the file that holds the description. */
    std::string file;
    std::size_t firstPage{ 0 };
  };

  std::array<std::size_t, 3> counts{ 1, 1, 1 };

  /** From the axis that runs fastest. */
  std::array<Axis, 3> order{ Channel, Slice, Frame };

  /** By the number of their first plane. */
  std::map<std::size_t, Run> runs{ { 0, Run{} } };

  std::vector<std::string> channelNames;

  /** The size of a pixel in `unit`, with zeros for what is not stated. */
  Vector      calibration{};
  std::string unit;

  bool isImageJ{ false };

  /** Its writer was told of the channels, and did not merely call the pages so. */
  bool meansChannels{ false };

  /** What the user should know of how it is read, or empty. */
  std::string warning;

  std::size_t
  CountPlanes() const
  {
    return counts[Slice] * counts[Channel] * counts[Frame];
  }

  /** The number of the plane at a place along each Axis. */
  std::size_t
  FindPlane(const std::array<std::size_t, 3> & place) const
  {
    return place[order[0]] + counts[order[0]] * (place[order[1]] + counts[order[1]] * place[order[2]]);
  }
};

/** What the tags of a file's first page say. */
struct TiffTags
{
  std::string  description;
  std::size_t  pages{ 1 };
  unsigned int samples{ 1 };

  /** The inverse of the resolution or zeros, and its unit: "inch", "cm" or empty. */
  std::array<double, 2> pixelSize{};
  std::string           unit;
};

/** Throws InputError if the text is corrupt, or does not say what its axes are. */
TiffDescription
DescribeTiff(const TiffTags & tags, const std::string & name);

} // namespace fmlbr::app

#endif

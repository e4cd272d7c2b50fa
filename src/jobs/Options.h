#ifndef fmlbr_app_Options_h
#define fmlbr_app_Options_h

#include "data/Route.h"
#include "read/ReadImage.h"
#include "write/Save.h"

#include "itkFastMarchingLBREnums.h"
#include "itkFastMarchingLBRVesselEnums.h"

#include <optional>
#include <string_view>

namespace fmlbr::app
{

using Scheme = itk::FastMarchingLBREnums::Scheme;
using Polarity = itk::FastMarchingLBRVesselEnums::Polarity;

enum class FieldKind : std::uint8_t
{
  Default,
  Metric,
  Diffusion,
  Speed
};

enum class InvalidTensors : std::uint8_t
{
  Default,
  Error,
  Wall
};

/** All that a user can ask of a job. The table in Options.cxx says what each member means, and which jobs take it. */
struct Options
  : Route
  , ReadOptions
  , Outputs
{
  std::string           pointFile;
  std::vector<Landmark> stopAt;
  bool                  isIndex{ false };
  bool                  isRas{ false };

  Image mask;
  Image fromMask;
  Image fromValues;
  Image vesselness;
  Image drift;

  FieldKind      field{ FieldKind::Default };
  TensorLayout   tensorLayout{ TensorLayout::Unknown };
  InvalidTensors invalid{ InvalidTensors::Default };

  Polarity                             vessels{ Polarity::Automatic };
  std::optional<std::array<double, 2>> radius;
  std::optional<double>                contrast;
  std::optional<double>                anisotropy;
  std::optional<double>                gap;

  std::vector<std::int64_t> label;
  bool                      mergeLabels{ false };
  std::optional<double>     prune;

  std::string                 along;
  std::optional<unsigned int> path;
  std::optional<double>       width;
  std::optional<double>       step;

  std::optional<double>       maxDistance;
  std::optional<double>       maxLength;
  std::optional<unsigned int> stopAfter;

  Scheme                      scheme{ Scheme::LBR };
  unsigned int                order{ 1 };
  bool                        lifted{ false };
  bool                        thinTubes{ false };
  bool                        unsmoothed{ false };
  std::optional<double>       turnCost;
  std::vector<unsigned int>   periodic;
  std::optional<unsigned int> threads;

  // The members below are not in the table.

  /** The index of the input's first pixel, which only an ITK image in Python chooses. */
  Vector firstIndex{};

  /** Fill the members of Result that have these names, even if no file needs them. */
  bool returnsImage{ false };
  bool returnsLabels{ false };
  bool returnsLengths{ false };
  bool returnsDirections{ false };

  /** Set by Prepare: the points of `from`, `via`, `to` and `pointFile`, as indices or in LPS. Only path and trace can
   * have more than one route. */
  std::vector<Route> routes;

  /** How to read the input or another image. */
  ReadOptions
  ForImage(ImageUse imageUse) const
  {
    ReadOptions reading = *this;
    reading.use = imageUse;
    return reading;
  }
};

/** How the value of an option is written, checked and stored. */
struct Value
{
  enum class Kind : std::uint8_t
  {
    Switch,
    Once,
    Repeated,
    Points,
    Image
  };

  Kind kind{ Kind::Once };

  /** What the help shows in its place, such as NUMBER or bright|dark. */
  std::string form;

  /** Takes the option's name and one value as text. Throws InputError. An image has none. */
  std::function<void(Options &, const char *, std::string_view)> store;

  /** Where an image goes once it is loaded, and what it is read for. */
  Image Options::*image{ nullptr };
  ImageUse        use{ ImageUse::Field };
};

/** A row of the table. An option that means different things to different jobs has a row for each meaning. */
struct Option
{
  /** The flag without its dashes. */
  const char * name;

  /** A bit for each Job that takes it. */
  unsigned int jobs;

  Value        value;
  const char * help;

  /** Its part of the help. */
  const char * heading{ nullptr };

  std::string
  GetKeyword() const;
};

/** The options of a job, or of all jobs, in the order of the help. */
std::vector<Option>
ListOptions(std::optional<Job> job = {});

/** From now on, messages name options as Python's keywords, or as the command's flags. */
void
NameOptionsForPython(bool isPython);

/** A point written x,y or x,y,z, with =VALUE or without; or nothing. */
std::optional<Landmark>
ParseLandmark(std::string_view text);

} // namespace fmlbr::app

#endif

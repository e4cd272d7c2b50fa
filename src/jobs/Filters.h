#ifndef fmlbr_app_Filters_h
#define fmlbr_app_Filters_h

#include "FoundLines.h"

// The ITK filters, behind interfaces that hide their pixel types and dimensions. Images must outlive them. Points are
// in the WorkingFrame. The images that they give have their input's geometry.
namespace fmlbr::app
{

/** The options of a field, with the defaults resolved. */
struct FieldSettings : Options
{
  bool isDiffusion{ false };
  bool invalidAreWalls{ false };

  /** For each axis of the WorkingFrame. */
  std::array<bool, 3> wraps{};
};

/** Where a march starts and stops. */
struct PlacedMarch
{
  std::vector<Vector> sources;
  std::vector<double> values;
  std::vector<Vector> targets;

  /** Of the field's scalar type, with NaN where there is no source; or empty. */
  Image sourceValues;
};

class FieldFilters
{
public:
  /** The field holds floats or doubles: speeds, or what ToWorkingTensors gives. The drift holds two doubles. */
  static std::unique_ptr<FieldFilters>
  Create(const Image & field, const FieldSettings & settings);

  virtual ~FieldFilters() = default;

  /** Sets Result::image, and the other maps that the options ask for. */
  virtual void
  March(const PlacedMarch & march, const Options & options, Result & result, const Feedback & feedback) = 0;

  virtual std::vector<Line>
  FindPaths(const PlacedRoute & route, const Feedback & feedback) = 0;
};

/** What the vessels were taken to look like. */
struct Appearance
{
  Polarity polarity{ Polarity::Bright };
  double   minimumRadius{ 0 };
  double   maximumRadius{ 0 };
  double   contrast{ 0 };
  double   anisotropy{ 0 };
};

class VesselFilters
{
public:
  /** The image is grey, of a type that Takes. The options' mask holds bytes, and their vesselness floats. */
  static std::unique_ptr<VesselFilters>
  Create(const Image & grey, const Options & options);

  static bool
  Takes(Scalar scalar)
  {
    return scalar == Scalar::UInt8 || scalar == Scalar::UInt16 || scalar == Scalar::Int16 || scalar >= Scalar::Float32;
  }

  virtual ~VesselFilters() = default;

  virtual Image
  MakeMetric(const Feedback & feedback) = 0;

  virtual FoundLines
  Trace(const PlacedRoute & route, const Feedback & feedback) = 0;

  virtual FoundLines
  GrowTrees(const std::vector<Vector> & roots, const Feedback & feedback) = 0;

  /** The mask of what the last Trace or GrowTrees found. */
  virtual Image
  MakeMask(const Feedback & feedback) = 0;

  /** As of the last step. */
  virtual Appearance
  GetAppearance() const = 0;
};

} // namespace fmlbr::app

#endif

#ifndef itkFastMarchingLBRVesselSupport_h
#define itkFastMarchingLBRVesselSupport_h

#include "fmlbr/vessel/Scan.h"

#include "itkGroupSpatialObject.h"
#include "itkImage.h"
#include "itkTubeSpatialObject.h"

namespace itk::detail
{

/** Throws an InvalidArgumentError whose description is just the message. */
[[noreturn]] void
RefuseVesselInput(const std::string & message);

/** Runs a step of the core, and turns its exceptions into ITK's. */
void
RunVesselStep(const std::function<void()> & step);

/** The part of the vessel filters that does not depend on the pixel type. It is compiled for 2D and 3D. */
template <unsigned int VDimension>
struct VesselSupport
{
  using GridType = ImageBase<VDimension>;
  using PointType = Point<double, VDimension>;
  using MaskType = Image<unsigned char, VDimension>;
  using TubeType = TubeSpatialObject<VDimension>;
  using Position = fmlbr::detail::Position<VDimension>;
  using Tubes = std::vector<fmlbr::detail::Tube<VDimension>>;

  /** The mask and the vesselness may be null. Refuses them on another grid. */
  static fmlbr::detail::Scan<VDimension>
  MakeScan(const GridType * grid, const MaskType * mask, const Image<float, VDimension> * vesselness);

  /** Refuses a point outside the image or the mask; `role` names it in the message. */
  static std::vector<Position>
  Locate(const GridType * grid, const MaskType * mask, const std::vector<PointType> & points, const char * role);

  /** Replaces the group's children by the tubes, each under its parent, and lists them in order. */
  static std::vector<typename TubeType::Pointer>
  WriteTubes(const Tubes & tubes, const GridType * grid, GroupSpatialObject<VDimension> * group);

  /** The object itself if it is a tube, and all the tubes below it. */
  static Tubes
  ReadTubes(const SpatialObject<VDimension> * object, const GridType * grid);
};

extern template struct VesselSupport<2>;
extern template struct VesselSupport<3>;

} // namespace itk::detail

#endif

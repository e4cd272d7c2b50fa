#include "itkFastMarchingLBRVesselSupport.h"

#include <memory>
#include <sstream>
#include <stdexcept>

namespace itk::detail
{
namespace
{

/** ITK 5 and 6 have none in common. */
template <unsigned int D>
double
Determinant(const Matrix<double, D, D> & m)
{
  if constexpr (D == 2)
  {
    return m(0, 0) * m(1, 1) - m(0, 1) * m(1, 0);
  }
  else
  {
    return Vector<double, 3>(m[0]) * CrossProduct(Vector<double, 3>(m[1]), Vector<double, 3>(m[2]));
  }
}

template <unsigned int VDimension>
fmlbr::detail::Position<VDimension>
ToCorePosition(const ImageBase<VDimension> * grid, const Point<double, VDimension> & point)
{
  const auto                          along = grid->GetInverseDirection() * (point - grid->GetOrigin());
  fmlbr::detail::Position<VDimension> position{};
  for (unsigned int i = 0; i < VDimension; ++i)
  {
    position[i] = along[i] / grid->GetSpacing()[i] - static_cast<double>(grid->GetLargestPossibleRegion().GetIndex(i));
  }
  return position;
}

template <unsigned int VDimension>
Point<double, VDimension>
ToPhysicalPoint(const ImageBase<VDimension> * grid, const typename VesselSupport<VDimension>::Position & position)
{
  ContinuousIndex<double, VDimension> index;
  for (unsigned int i = 0; i < VDimension; ++i)
  {
    index[i] = position[i] + static_cast<double>(grid->GetLargestPossibleRegion().GetIndex(i));
  }
  Point<double, VDimension> point;
  grid->TransformContinuousIndexToPhysicalPoint(index, point);
  return point;
}

template <unsigned int VDimension>
void
RequireSameGrid(const ImageBase<VDimension> * grid, const ImageBase<VDimension> * other, const char * name)
{
  constexpr double tolerance = 0.01; // of a pixel
  const auto       size = grid->GetLargestPossibleRegion().GetSize();
  bool             same = other->GetBufferedRegion().GetSize() == size;
  for (unsigned int axis = 0; axis <= VDimension; ++axis)
  {
    fmlbr::detail::Position<VDimension> corner{};
    if (axis < VDimension)
    {
      corner[axis] = static_cast<double>(size[axis]);
    }
    const auto there = ToCorePosition(grid, ToPhysicalPoint(other, corner));
    same = same && fmlbr::detail::Norm(fmlbr::detail::Subtract(there, corner)) < tolerance;
  }
  if (!same)
  {
    std::ostringstream message;
    message << "The " << name << " (size " << other->GetBufferedRegion().GetSize() << ", spacing "
            << other->GetSpacing() << ", origin " << other->GetOrigin() << ") is not on the image's grid (size " << size
            << ", spacing " << grid->GetSpacing() << ", origin " << grid->GetOrigin() << "). Resample it first.";
    RefuseVesselInput(message.str());
  }
}

template <std::size_t N>
bool
Covers(const fmlbr::detail::Index<N> & size, const fmlbr::detail::Position<N> & position)
{
  bool inside = true;
  for (std::size_t i = 0; i < N; ++i)
  {
    inside = inside && position[i] >= -0.5 && position[i] < static_cast<double>(size[i]) - 0.5;
  }
  return inside;
}

template <unsigned int VDimension>
std::string
DescribeExtent(const ImageBase<VDimension> * grid)
{
  Point<double, VDimension> low = ToPhysicalPoint(grid, {});
  Point<double, VDimension> high = low;
  for (unsigned int bits = 1; bits < (1U << VDimension); ++bits)
  {
    fmlbr::detail::Position<VDimension> corner{};
    for (unsigned int i = 0; i < VDimension; ++i)
    {
      corner[i] = static_cast<double>(((bits >> i) & 1U) * (grid->GetLargestPossibleRegion().GetSize(i) - 1));
    }
    const auto point = ToPhysicalPoint(grid, corner);
    for (unsigned int i = 0; i < VDimension; ++i)
    {
      low[i] = std::min(low[i], point[i]);
      high[i] = std::max(high[i], point[i]);
    }
  }
  std::ostringstream text;
  text << "which spans " << low << " to " << high << '.';
  return text.str();
}

} // namespace

void
RefuseVesselInput(const std::string & message)
{
  InvalidArgumentError error(__FILE__, __LINE__);
  error.SetDescription(message);
  throw InvalidArgumentError(error);
}

void
RunVesselStep(const std::function<void()> & step)
{
  try
  {
    step();
  }
  catch (const std::invalid_argument & error)
  {
    RefuseVesselInput(error.what());
  }
}

template <unsigned int VDimension>
fmlbr::detail::Scan<VDimension>
VesselSupport<VDimension>::MakeScan(const GridType *                 grid,
                                    const MaskType *                 mask,
                                    const Image<float, VDimension> * vesselness)
{
  fmlbr::detail::Scan<VDimension> scan;
  for (unsigned int i = 0; i < VDimension; ++i)
  {
    scan.size[i] = static_cast<std::int64_t>(grid->GetLargestPossibleRegion().GetSize(i));
    scan.spacing[i] = grid->GetSpacing()[i];
  }
  if (mask != nullptr)
  {
    RequireSameGrid<VDimension>(grid, mask, "mask");
    scan.mask = mask->GetBufferPointer();
  }
  if (vesselness != nullptr)
  {
    RequireSameGrid<VDimension>(grid, vesselness, "vesselness image");
    scan.vesselness = fmlbr::detail::MakePixelReader(vesselness->GetBufferPointer());
  }
  return scan;
}

template <unsigned int VDimension>
auto
VesselSupport<VDimension>::Locate(const GridType *               grid,
                                  const MaskType *               mask,
                                  const std::vector<PointType> & points,
                                  const char *                   role) -> std::vector<Position>
{
  const auto            scan = MakeScan(grid, mask, nullptr);
  std::vector<Position> positions;
  for (const PointType & point : points)
  {
    const Position     position = ToCorePosition(grid, point);
    std::ostringstream message;
    message << "The " << role << ' ' << point << " is outside the ";
    if (!Covers(scan.size, position))
    {
      message << "image, " << DescribeExtent(grid);
      PointType flipped = point;
      flipped[0] = -point[0];
      flipped[1] = -point[1];
      Position asIndex{};
      std::copy(point.Begin(), point.End(), asIndex.begin());
      if (Covers(scan.size, ToCorePosition(grid, flipped)))
      {
        message << " If it is in RAS, negate x and y.";
      }
      else if (Covers(scan.size, asIndex))
      {
        message << " If it is a pixel index, convert it to a physical point.";
      }
      RefuseVesselInput(message.str());
    }
    if (mask != nullptr && scan.mask[fmlbr::detail::LinearIndex(fmlbr::detail::NearestIndex(position), scan.size)] == 0)
    {
      RefuseVesselInput(message.str() + "mask. Move the point or widen the mask.");
    }
    positions.push_back(position);
  }
  return positions;
}

template <unsigned int VDimension>
auto
VesselSupport<VDimension>::WriteTubes(const Tubes &                    tubes,
                                      const GridType *                 grid,
                                      GroupSpatialObject<VDimension> * group) -> std::vector<typename TubeType::Pointer>
{
  // Depth 0 leaves the branches of an earlier result on their parents.
  group->RemoveAllChildren(0);
  group->SetId(0);
  std::vector<typename TubeType::Pointer> objects;
  for (const auto & tube : tubes)
  {
    auto object = TubeType::New();
    object->SetId(static_cast<int>(objects.size()) + 1);
    object->SetRoot(tube.parent < 0);
    object->SetEndRounded(true);
    if (tube.parent < 0)
    {
      group->AddChild(object);
    }
    else
    {
      objects[tube.parent]->AddChild(object);
      object->SetParentPoint(static_cast<int>(tubes[tube.parent].points.size()) - 1);
    }
    typename TubeType::TubePointListType points(tube.points.size());
    for (std::size_t i = 0; i < points.size(); ++i)
    {
      points[i].SetId(static_cast<int>(i));
      points[i].SetPositionInObjectSpace(ToPhysicalPoint(grid, tube.points[i]));
      points[i].SetRadiusInObjectSpace(tube.radii[i]);
    }
    object->SetPoints(points);
    object->Update();
    objects.push_back(object);
  }
  return objects;
}

template <unsigned int VDimension>
auto
VesselSupport<VDimension>::ReadTubes(const SpatialObject<VDimension> * object, const GridType * grid) -> Tubes
{
  using ObjectType = SpatialObject<VDimension>;
  const std::unique_ptr<typename ObjectType::ChildrenListType> below(object->GetChildren(ObjectType::MaximumDepth));
  std::vector<const ObjectType *>                              objects{ object };
  objects.insert(objects.end(), below->begin(), below->end());

  Tubes tubes;
  for (const ObjectType * candidate : objects)
  {
    if (const auto * source = dynamic_cast<const TubeType *>(candidate))
    {
      const auto * toWorld = source->GetObjectToWorldTransform();
      const double scale = std::pow(std::abs(Determinant(toWorld->GetMatrix())), 1.0 / VDimension);
      auto &       tube = tubes.emplace_back();
      for (const auto & point : source->GetPoints())
      {
        tube.points.push_back(ToCorePosition(grid, toWorld->TransformPoint(point.GetPositionInObjectSpace())));
        tube.radii.push_back(scale * point.GetRadiusInObjectSpace());
      }
    }
  }
  return tubes;
}

template struct VesselSupport<2>;
template struct VesselSupport<3>;

} // namespace itk::detail

#include "data/Error.h"
#include "Filters.h"
#include "Pipeline.h"

#include "itkFastMarchingLBRImageFilter.h"
#include "itkFastMarchingLBRMinimalPathFilter.h"

#include <cstring>

namespace fmlbr::app
{
namespace
{

template <typename TPixel, typename TReal, unsigned int VDimension>
class TypedFieldFilters final : public FieldFilters
{
public:
  using FieldType = itk::Image<TPixel, VDimension>;
  using MaskType = itk::Image<unsigned char, VDimension>;
  using DriftType = itk::Image<itk::Vector<double, VDimension>, VDimension>;
  using PathFilter = itk::FastMarchingLBRMinimalPathFilter<FieldType>;

  TypedFieldFilters(const Image & field, const FieldSettings & settings)
    : m_Geometry(field.geometry)
    , m_Settings(settings)
    , m_Field(ViewInItk<FieldType>(field, m_Geometry))
    , m_Mask(ViewInItk<MaskType>(settings.mask, m_Geometry))
  {}

  void
  March(const PlacedMarch & march, const Options & options, Result & result, const Feedback & feedback) override
  {
    using MapType = itk::Image<TReal, VDimension>;
    const auto filter = Configure<itk::FastMarchingLBRImageFilter<FieldType, MapType>>();
    for (std::size_t i = 0; i < march.sources.size(); ++i)
    {
      filter->AddTrialPoint(ToItkPoint<VDimension>(march.sources[i]), march.values[i]);
    }
    filter->SetSeedImage(ViewInItk<MapType>(march.sourceValues, m_Geometry));
    for (const Vector & target : march.targets)
    {
      filter->AddTargetPoint(ToItkPoint<VDimension>(target));
    }
    if (!march.targets.empty())
    {
      filter->SetTargetReachedModeToSomeTargets(options.stopAfter.value_or(march.targets.size()));
    }
    filter->SetStoppingValue(options.maxDistance.value_or(filter->GetStoppingValue()));
    filter->SetStoppingPathLength(options.maxLength.value_or(filter->GetStoppingPathLength()));
    filter->SetGenerateLabelImage(options.returnsLabels);
    filter->SetGeneratePathLengthImage(options.returnsLengths);
    filter->SetGenerateDirectionImage(options.returnsDirections);
    Update(*filter, feedback);

    const Scalar real = sizeof(TReal) == 4 ? Scalar::Float32 : Scalar::Float64;
    result.image = TakeFromItk(*filter->GetOutput(), m_Geometry, real);
    result.labels = options.returnsLabels ? TakeFromItk(*filter->GetLabelImage(), m_Geometry, Scalar::UInt32) : Image();
    result.lengths = options.returnsLengths ? TakeFromItk(*filter->GetPathLengthImage(), m_Geometry, real) : Image();
    result.directions =
      options.returnsDirections ? TakeFromItk(*filter->GetDirectionImage(), m_Geometry, real) : Image();
    result.directions.kind = PixelKind::Plain;
    if (!march.targets.empty() && filter->GetStopReason() == itk::FastMarchingLBREnums::StopReason::Exhausted)
    {
      feedback.Warn(
        Text("walls or the mask cut off points of ", Named("stop-at"), ", so the march went on to its end"));
    }
  }

  std::vector<Line>
  FindPaths(const PlacedRoute & route, const Feedback & feedback) override
  {
    if (!m_Paths || route.from != m_Route.from || route.via != m_Route.via)
    {
      m_Paths = m_Paths ? m_Paths : Configure<PathFilter>();
      m_Paths->SetSmoothing(!m_Settings.unsmoothed);
      m_Route = route;
      m_Paths->ClearStartPoints();
      m_Paths->ClearWayPoints();
      for (const Vector & point : route.from)
      {
        m_Paths->AddStartPoint(ToItkPoint<VDimension>(point));
      }
      for (const Vector & point : route.via)
      {
        m_Paths->AddWayPoint(ToItkPoint<VDimension>(point));
      }
    }
    m_Paths->ClearEndPoints();
    for (const Vector & point : route.to)
    {
      m_Paths->AddEndPoint(ToItkPoint<VDimension>(point));
    }
    Update(*m_Paths, feedback);

    std::vector<Line> lines(route.to.size());
    for (unsigned int i = 0; i < lines.size(); ++i)
    {
      for (const auto & vertex : m_Paths->GetOutput(i)->GetVertexList()->CastToSTLConstContainer())
      {
        typename FieldType::PointType point;
        m_Field->TransformContinuousIndexToPhysicalPoint(vertex, point);
        lines[i].points.push_back(FromItkPoint(point));
      }
      lines[i].distances = m_Paths->GetDistances(i);
    }
    return lines;
  }

private:
  template <typename TFilter>
  typename TFilter::Pointer
  Configure() const
  {
    auto filter = TFilter::New();
    filter->SetInput(m_Field);
    filter->SetMaskImage(m_Mask);
    filter->SetDriftImage(ViewInItk<DriftType>(m_Settings.drift, m_Geometry));
    filter->SetPeriodicAxes(itk::FixedArray<bool, VDimension>(m_Settings.wraps.data()));
    filter->SetTurnCost(m_Settings.turnCost.value_or(0));
    filter->SetInputIsDiffusion(m_Settings.isDiffusion);
    filter->SetInvalidTensorsAreWalls(m_Settings.invalidAreWalls);
    filter->SetScheme(m_Settings.scheme);
    filter->SetOrder(m_Settings.order);
    filter->SetThinTubeRefinement(m_Settings.thinTubes);
    return filter;
  }

  template <typename TFilter>
  void
  Update(TFilter & filter, const Feedback & feedback)
  {
    try
    {
      Run(filter, "marching", m_Settings, feedback);
    }
    catch (const InputError & error)
    {
      const auto says = [&](const char * words) { return std::strstr(error.what(), words) != nullptr; };
      if (m_Settings.invalidAreWalls || !says(" at pixel ") || says("drift"))
      {
        throw;
      }
      Refuse(error.what(),
             "\nLeave such pixels out with ",
             Named("mask"),
             ", or give ",
             Named("invalid"),
             " wall",
             std::is_arithmetic_v<TPixel> || m_Settings.isDiffusion
               ? "."
               : Text("; for diffusion tensors, give ", Named("field"), " diffusion."));
    }
    if (std::exchange(m_HasWarned, true))
    {
      return;
    }
    if (filter.GetNumberOfInvalidTensors() > 0)
    {
      feedback.Warn(Text(filter.GetNumberOfInvalidTensors(),
                         std::is_arithmetic_v<TPixel>
                           ? " pixels hold an invalid value, and are walls"
                           : " pixels hold a tensor that is not finite and positive definite, and are walls"));
    }
    if (!filter.GetWarning().empty())
    {
      feedback.Warn(filter.GetWarning());
    }
  }

  Geometry                     m_Geometry;
  FieldSettings                m_Settings;
  typename FieldType::Pointer  m_Field;
  typename MaskType::Pointer   m_Mask;
  typename PathFilter::Pointer m_Paths;
  PlacedRoute                  m_Route;
  bool                         m_HasWarned{ false };
};

template <typename TReal, unsigned int VDimension>
std::unique_ptr<FieldFilters>
CreateFor(const Image & field, const FieldSettings & settings)
{
  if (field.components == 1)
  {
    return std::make_unique<TypedFieldFilters<TReal, TReal, VDimension>>(field, settings);
  }
  return std::make_unique<TypedFieldFilters<itk::SymmetricSecondRankTensor<TReal, VDimension>, TReal, VDimension>>(
    field, settings);
}

} // namespace

std::unique_ptr<FieldFilters>
FieldFilters::Create(const Image & field, const FieldSettings & settings)
{
  return VisitReal(field.scalar, [&](auto type) {
    using T = decltype(type);
    return field.geometry.GetDimension() == 2 ? CreateFor<T, 2>(field, settings) : CreateFor<T, 3>(field, settings);
  });
}

} // namespace fmlbr::app

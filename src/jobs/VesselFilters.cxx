#include "Filters.h"
#include "Pipeline.h"

#include "itkFastMarchingLBRCenterlineFilter.h"
#include "itkFastMarchingLBRTubeMaskFilter.h"
#include "itkFastMarchingLBRVesselMetricImageFilter.h"
#include "itkFastMarchingLBRVesselTreeFilter.h"

namespace fmlbr::app
{
namespace
{

template <typename TPixel, unsigned int VDimension>
class TypedVesselFilters final : public VesselFilters
{
public:
  using ImageType = itk::Image<TPixel, VDimension>;
  using MaskType = itk::Image<unsigned char, VDimension>;
  using VesselnessType = itk::Image<float, VDimension>;
  using CenterlineFilter = itk::FastMarchingLBRCenterlineFilter<ImageType>;

  TypedVesselFilters(const Image & grey, const Options & options)
    : m_Geometry(grey.geometry)
    , m_Options(options)
    , m_Image(ViewInItk<ImageType>(grey, m_Geometry))
    , m_Mask(ViewInItk<MaskType>(options.mask, m_Geometry))
    , m_Vesselness(ViewInItk<VesselnessType>(options.vesselness, m_Geometry))
  {}

  Image
  MakeMetric(const Feedback & feedback) override
  {
    const auto filter = Configure<itk::FastMarchingLBRVesselMetricImageFilter<ImageType>>();
    Update(*filter, "metric", feedback);
    return TakeFromItk(*filter->GetOutput(), m_Geometry, Scalar::Float32);
  }

  FoundLines
  Trace(const PlacedRoute & route, const Feedback & feedback) override
  {
    if (!m_Centerlines)
    {
      m_Centerlines = Configure<CenterlineFilter>();
      m_Centerlines->SetRadiusLifting(m_Options.lifted);
      m_Centerlines->SetTurnCost(m_Options.turnCost.value_or(m_Centerlines->GetTurnCost()));
    }
    m_Centerlines->SetStartPoint(ToItkPoint<VDimension>(route.from[0]));
    m_Centerlines->ClearWayPoints();
    for (const Vector & point : route.via)
    {
      m_Centerlines->AddWayPoint(ToItkPoint<VDimension>(point));
    }
    m_Centerlines->ClearEndPoints();
    for (const Vector & point : route.to)
    {
      m_Centerlines->AddEndPoint(ToItkPoint<VDimension>(point));
    }
    return FindTubes(*m_Centerlines, "tracing", feedback);
  }

  FoundLines
  GrowTrees(const std::vector<Vector> & roots, const Feedback & feedback) override
  {
    const auto filter = Configure<itk::FastMarchingLBRVesselTreeFilter<ImageType>>();
    filter->SetMaximumGap(m_Options.gap.value_or(0));
    for (const Vector & root : roots)
    {
      filter->AddRootPoint(ToItkPoint<VDimension>(root));
    }
    return FindTubes(*filter, "growing", feedback);
  }

  Image
  MakeMask(const Feedback & feedback) override
  {
    const auto filter = itk::FastMarchingLBRTubeMaskFilter<ImageType>::New();
    filter->SetInput(m_Image);
    filter->SetMaskImage(m_Mask);
    filter->SetTubes(m_Tubes->GetOutput());
    Run(*filter, "mask", m_Options, feedback);
    return TakeFromItk(*filter->GetOutput(), m_Geometry, Scalar::UInt8);
  }

  Appearance
  GetAppearance() const override
  {
    return m_Appearance;
  }

private:
  using TubeSource = itk::FastMarchingLBRTubeSource<ImageType>;

  template <typename TFilter>
  typename TFilter::Pointer
  Configure() const
  {
    auto filter = TFilter::New();
    filter->SetInput(m_Image);
    filter->SetMaskImage(m_Mask);
    filter->SetVesselnessImage(m_Vesselness);
    filter->SetPolarity(m_Options.vessels);
    if (m_Options.radius)
    {
      filter->SetMinimumRadius((*m_Options.radius)[0]);
      filter->SetMaximumRadius((*m_Options.radius)[1]);
    }
    filter->SetContrast(m_Options.contrast.value_or(0));
    filter->SetAnisotropy(m_Options.anisotropy.value_or(filter->GetAnisotropy()));
    if constexpr (std::is_base_of_v<TubeSource, TFilter>)
    {
      filter->SetScheme(m_Options.scheme);
      filter->SetOrder(m_Options.order);
    }
    return filter;
  }

  template <typename TFilter>
  void
  Update(TFilter & filter, const char * stage, const Feedback & feedback)
  {
    Run(filter, stage, m_Options, feedback);
    m_Appearance = { filter.GetFoundPolarity(),
                     filter.GetFoundMinimumRadius(),
                     filter.GetFoundMaximumRadius(),
                     filter.GetFoundContrast(),
                     filter.GetAnisotropy() };
  }

  FoundLines
  FindTubes(TubeSource & filter, const char * stage, const Feedback & feedback)
  {
    Update(filter, stage, feedback);
    m_Tubes = &filter;
    return FoundLines(static_cast<const itk::FastMarchingLBRTubeSourceBase<VDimension> &>(filter));
  }

  Geometry                           m_Geometry;
  Options                            m_Options;
  typename ImageType::Pointer        m_Image;
  typename MaskType::Pointer         m_Mask;
  typename VesselnessType::Pointer   m_Vesselness;
  typename CenterlineFilter::Pointer m_Centerlines;
  typename TubeSource::Pointer       m_Tubes;
  Appearance                         m_Appearance;
};

template <typename TPixel>
std::unique_ptr<VesselFilters>
CreateFor(const Image & grey, const Options & options)
{
  if (grey.geometry.GetDimension() == 2)
  {
    return std::make_unique<TypedVesselFilters<TPixel, 2>>(grey, options);
  }
  return std::make_unique<TypedVesselFilters<TPixel, 3>>(grey, options);
}

} // namespace

std::unique_ptr<VesselFilters>
VesselFilters::Create(const Image & grey, const Options & options)
{
  switch (grey.scalar)
  {
    case Scalar::UInt8:
      return CreateFor<std::uint8_t>(grey, options);
    case Scalar::UInt16:
      return CreateFor<std::uint16_t>(grey, options);
    case Scalar::Int16:
      return CreateFor<std::int16_t>(grey, options);
    case Scalar::Float32:
      return CreateFor<float>(grey, options);
    default:
      return CreateFor<double>(grey, options);
  }
}

} // namespace fmlbr::app

#ifndef itkFastMarchingLBRBase_hxx
#define itkFastMarchingLBRBase_hxx

#include "fmlbr/BufferField.h"
#include "itkFastMarchingLBRBase.h"
#include "itkFastMarchingLBRRuntime.h"

#include "itkContinuousIndex.h"

#include <sstream>

namespace itk
{

template <typename TMetricImage, typename TSuperclass>
FastMarchingLBRBase<TMetricImage, TSuperclass>::FastMarchingLBRBase()
{
  this->SetNumberOfRequiredInputs(1);
  this->AddOptionalInputName("MaskImage");
}

template <typename TMetricImage, typename TSuperclass>
void
FastMarchingLBRBase<TMetricImage, TSuperclass>::Refuse(const std::string & description) const
{
  InvalidArgumentError error(__FILE__, __LINE__);
  error.SetLocation(this->GetNameOfClass());
  error.SetDescription(description);
  throw InvalidArgumentError(error);
}

template <typename TMetricImage, typename TSuperclass>
void
FastMarchingLBRBase<TMetricImage, TSuperclass>::VerifyInputInformation() const
{
  const TMetricImage * metric = this->GetMetric();
  const auto           region = metric->GetLargestPossibleRegion();
  for (const std::string & name : this->GetInputNames())
  {
    const auto * other = dynamic_cast<const ImageBase<ImageDimension> *>(this->ProcessObject::GetInput(name));
    if (other == nullptr)
    {
      continue;
    }
    // Corners, in pixels: a file's rounded geometry passes, whatever the unit.
    bool isSame = other->GetLargestPossibleRegion() == region;
    for (unsigned int axis = 0; isSame && axis <= ImageDimension; ++axis)
    {
      IndexType corner = region.GetIndex();
      if (axis < ImageDimension)
      {
        corner[axis] += static_cast<IndexValueType>(region.GetSize(axis));
      }
      const auto found = metric->template TransformPhysicalPointToContinuousIndex<double>(
        other->template TransformIndexToPhysicalPoint<double>(corner));
      isSame = found.EuclideanDistanceTo(ContinuousIndex<double, ImageDimension>(corner)) < 0.01;
    }
    if (!isSame)
    {
      std::ostringstream message;
      message << "The " << name << " is not on the input's grid: it has size "
              << other->GetLargestPossibleRegion().GetSize() << ", spacing " << other->GetSpacing() << " and origin "
              << other->GetOrigin() << " against " << region.GetSize() << ", " << metric->GetSpacing() << " and "
              << metric->GetOrigin() << ", or another direction or start index. Resample it.";
      this->Refuse(message.str());
    }
  }
}

template <typename TMetricImage, typename TSuperclass>
void
FastMarchingLBRBase<TMetricImage, TSuperclass>::GenerateInputRequestedRegion()
{
  // ProcessObject asks for the whole of every input.
  this->ProcessObject::GenerateInputRequestedRegion(); // NOLINT(bugprone-parent-virtual-call)
}

template <typename TMetricImage, typename TSuperclass>
auto
FastMarchingLBRBase<TMetricImage, TSuperclass>::MakeEngine(SettingsType settings) -> Engine
{
  namespace core = fmlbr::detail;
  using PixelType = typename TMetricImage::PixelType;
  using ComponentType = typename NumericTraits<PixelType>::ValueType;
  static_assert(std::is_same_v<PixelType, typename TMetricImage::InternalPixelType>, "A VectorImage is no metric.");

  const TMetricImage *  metric = this->GetMetric();
  const MaskImageType * mask = this->GetMaskImage();
  const auto            region = metric->GetLargestPossibleRegion();
  if (region.GetNumberOfPixels() == 0 || metric->GetBufferPointer() == nullptr ||
      metric->GetBufferedRegion() != region ||
      (mask != nullptr && (mask->GetBufferPointer() == nullptr || mask->GetBufferedRegion() != region)))
  {
    this->Refuse("The input or the mask is empty, or not wholly in memory.");
  }
  if (m_ParameterDimension > 2 || m_ParameterDimension + 2 > ImageDimension ||
      m_ParameterDimension + 3 < ImageDimension)
  {
    this->Refuse("The ParameterDimension must be 0, 1 or 2, and leave 2 or 3 spatial axes.");
  }

  core::BufferLayout<ImageDimension> layout;
  layout.components = sizeof(std::array<PixelType, 1>) / sizeof(ComponentType);
  layout.parameterDimension = m_ParameterDimension;
  layout.isDiffusion = m_InputIsDiffusion;
  layout.invalidIsWall = m_InvalidTensorsAreWalls;
  layout.mask = mask != nullptr ? mask->GetBufferPointer() : nullptr;
  if (layout.components != 1 && layout.components != core::CountComponents(ImageDimension) &&
      layout.components != core::CountBlockComponents(ImageDimension, m_ParameterDimension))
  {
    this->Refuse("A pixel of " + std::to_string(layout.components) + " components is neither a speed, nor a tensor, " +
                 "nor the blocks of one with ParameterDimension " + std::to_string(m_ParameterDimension) + ".");
  }
  for (unsigned int axis = 0; axis < ImageDimension; ++axis)
  {
    const double spacing = metric->GetSpacing()[axis];
    layout.size[axis] = static_cast<std::int64_t>(region.GetSize(axis));
    settings.spacing[axis] = axis + m_ParameterDimension < ImageDimension ? spacing : 0.0;
    for (unsigned int row = 0; row < ImageDimension; ++row)
    {
      const double alongAxes = row == axis ? 1.0 : 0.0;
      layout.steps[axis][row] = spacing * (m_TensorsAlongImageAxes ? alongAxes : metric->GetDirection()[row][axis]);
    }
  }
  settings.scheme = static_cast<core::Scheme>(m_Scheme);
  settings.order = static_cast<int>(m_Order);
  settings.thinTubes = m_ThinTubeRefinement;
  settings.invalidIsWall = m_InvalidTensorsAreWalls;

  const core::Runtime runtime = detail::MakeFastMarchingLBRRuntime(this);
  auto                field = std::make_unique<core::BufferField<ComponentType, ImageDimension>>(
    reinterpret_cast<const ComponentType *>(metric->GetBufferPointer()), layout, runtime);
  auto solver = SolverType::Create(*field, settings, runtime);
  m_NumberOfInvalidTensors = static_cast<SizeValueType>(field->CountInvalidSpeeds() + solver->CountInvalidTensors());
  m_Warning = solver->GetWarning();
  if (!m_Warning.empty())
  {
    itkWarningMacro(<< m_Warning);
  }
  return { std::move(field), std::move(solver) };
}

template <typename TMetricImage, typename TSuperclass>
void
FastMarchingLBRBase<TMetricImage, TSuperclass>::Guard(const std::function<void()> & work) const
{
  try
  {
    work();
  }
  catch (const fmlbr::detail::InvalidTensor & fault)
  {
    IndexType index = this->GetMetric()->GetLargestPossibleRegion().GetIndex();
    for (unsigned int axis = 0; axis < ImageDimension; ++axis)
    {
      index[axis] += static_cast<IndexValueType>(fault.pixel[axis]);
    }
    std::ostringstream message;
    message << (std::is_arithmetic_v<typename TMetricImage::PixelType> ? "The speed" : "The tensor") << " at pixel "
            << index << ' ' << fault.what() << '.';
    this->Refuse(message.str());
  }
  catch (const std::invalid_argument & fault)
  {
    this->Refuse(fault.what());
  }
}

template <typename TMetricImage, typename TSuperclass>
auto
FastMarchingLBRBase<TMetricImage, TSuperclass>::Locate(SolverType &      solver,
                                                       const PointType & point,
                                                       const char *      role) const -> PositionType
{
  const auto   index = this->GetMetric()->template TransformPhysicalPointToContinuousIndex<double>(point);
  PositionType position{};
  for (unsigned int axis = 0; axis < ImageDimension; ++axis)
  {
    position[axis] = index[axis] - static_cast<double>(this->GetMetric()->GetLargestPossibleRegion().GetIndex(axis));
  }
  std::ostringstream name;
  name << role << " point " << point;
  this->VerifyOpen(solver, position, name.str());
  return position;
}

template <typename TMetricImage, typename TSuperclass>
auto
FastMarchingLBRBase<TMetricImage, TSuperclass>::Locate(SolverType &      solver,
                                                       const IndexType & index,
                                                       const char *      role) const -> PositionType
{
  PositionType position{};
  for (unsigned int axis = 0; axis < ImageDimension; ++axis)
  {
    position[axis] = static_cast<double>(index[axis] - this->GetMetric()->GetLargestPossibleRegion().GetIndex(axis));
  }
  std::ostringstream name;
  name << role << " index " << index;
  this->VerifyOpen(solver, position, name.str());
  return position;
}

template <typename TMetricImage, typename TSuperclass>
void
FastMarchingLBRBase<TMetricImage, TSuperclass>::VerifyOpen(SolverType &         solver,
                                                           const PositionType & position,
                                                           const std::string &  name) const
{
  const TMetricImage * metric = this->GetMetric();
  const auto           region = metric->GetLargestPossibleRegion();
  bool                 isInside = true;
  for (unsigned int axis = 0; axis < ImageDimension; ++axis)
  {
    isInside = isInside && position[axis] >= -0.5 && position[axis] + 0.5 < static_cast<double>(region.GetSize(axis));
  }
  if (!isInside || !solver.IsOpen(fmlbr::detail::NearestIndex(position)))
  {
    std::ostringstream message;
    message << "The " << name
            << (isInside ? " is on a wall: a pixel that is masked, invalid or of speed zero."
                         : " is outside the image.")
            << " The image runs from " << metric->template TransformIndexToPhysicalPoint<double>(region.GetIndex())
            << " to " << metric->template TransformIndexToPhysicalPoint<double>(region.GetUpperIndex())
            << ", which are the indices " << region.GetIndex() << " and " << region.GetUpperIndex() << '.';
    this->Refuse(message.str());
  }
}

template <typename TMetricImage, typename TSuperclass>
void
FastMarchingLBRBase<TMetricImage, TSuperclass>::PrintSelf(std::ostream & os, Indent indent) const
{
  Superclass::PrintSelf(os, indent);
  os << indent << "InputIsDiffusion: " << m_InputIsDiffusion << '\n'
     << indent << "TensorsAlongImageAxes: " << m_TensorsAlongImageAxes << '\n'
     << indent << "InvalidTensorsAreWalls: " << m_InvalidTensorsAreWalls << '\n'
     << indent << "ParameterDimension: " << m_ParameterDimension << '\n'
     << indent << "Scheme: " << m_Scheme << '\n'
     << indent << "Order: " << m_Order << '\n'
     << indent << "ThinTubeRefinement: " << m_ThinTubeRefinement << '\n'
     << indent << "NumberOfInvalidTensors: " << m_NumberOfInvalidTensors << '\n'
     << indent << "Warning: " << m_Warning << '\n';
}

} // namespace itk

#endif

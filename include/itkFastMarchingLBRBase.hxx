/*=========================================================================
 *
 *  Copyright NumFOCUS
 *
 *  Licensed under the Apache License, Version 2.0 (the "License");
 *  you may not use this file except in compliance with the License.
 *  You may obtain a copy of the License at
 *
 *         https://www.apache.org/licenses/LICENSE-2.0.txt
 *
 *  Unless required by applicable law or agreed to in writing, software
 *  distributed under the License is distributed on an "AS IS" BASIS,
 *  WITHOUT WARRANTIES OR CONDITIONS OF ANY KIND, either express or implied.
 *  See the License for the specific language governing permissions and
 *  limitations under the License.
 *
 *=========================================================================*/
#ifndef itkFastMarchingLBRBase_hxx
#define itkFastMarchingLBRBase_hxx

#include "fmlbr/BufferField.h"
#include "itkFastMarchingLBRBase.h"

#include <sstream>

namespace itk
{

template <typename TMetricImage, typename TSuperclass>
FastMarchingLBRBase<TMetricImage, TSuperclass>::FastMarchingLBRBase()
{
  this->SetNumberOfRequiredInputs(1);
  this->AddOptionalInputName("MaskImage");
  this->AddOptionalInputName("DriftImage");
}

template <typename TMetricImage, typename TSuperclass>
auto
FastMarchingLBRBase<TMetricImage, TSuperclass>::MakeEngine(SettingsType                   settings,
                                                           const fmlbr::detail::Runtime & runtime) -> Engine
{
  namespace core = fmlbr::detail;
  using PixelType = typename TMetricImage::PixelType;
  using ComponentType = typename NumericTraits<PixelType>::ValueType;
  using detail::lbr::GetPixels;

  const TMetricImage * metric = this->GetMetric();
  if (m_ParameterDimension > 2 || m_ParameterDimension + 2 > ImageDimension ||
      m_ParameterDimension + 3 < ImageDimension)
  {
    detail::lbr::Refuse("The ParameterDimension must be 0, 1 or 2, and leave 2 or 3 spatial axes.");
  }

  core::BufferLayout<ImageDimension> layout;
  layout.components = sizeof(std::array<PixelType, 1>) / sizeof(ComponentType);
  layout.parameterDimension = m_ParameterDimension;
  layout.isDiffusion = m_InputIsDiffusion;
  layout.invalidIsWall = m_InvalidTensorsAreWalls;
  layout.size = detail::lbr::Grid<ImageDimension>::GetSize(metric);
  layout.mask = GetPixels(this->GetMaskImage());
  layout.drift = reinterpret_cast<const double *>(GetPixels(this->GetDriftImage()));
  if (layout.components != 1 && layout.components != core::CountComponents(ImageDimension) &&
      layout.components != core::CountBlockComponents(ImageDimension, m_ParameterDimension))
  {
    detail::lbr::Refuse("A pixel of " + std::to_string(layout.components) +
                        " components is neither a speed, nor a tensor, " +
                        "nor the blocks of one with ParameterDimension " + std::to_string(m_ParameterDimension) + ".");
  }
  for (unsigned int axis = 0; axis < ImageDimension; ++axis)
  {
    const double spacing = metric->GetSpacing()[axis];
    settings.periodic[axis] = m_PeriodicAxes[axis];
    settings.spacing[axis] = axis + m_ParameterDimension < ImageDimension ? spacing : 0.0;
    for (unsigned int row = 0; row < ImageDimension; ++row)
    {
      const double alongAxes = row == axis ? 1.0 : 0.0;
      layout.steps[axis][row] = spacing * (m_TensorsAlongImageAxes ? alongAxes : metric->GetDirection()[row][axis]);
    }
  }
  settings.scheme = static_cast<core::Scheme>(m_Scheme);
  settings.order = static_cast<int>(m_Order);
  settings.turnCost = m_TurnCost;
  settings.thinTubes = m_ThinTubeRefinement;
  settings.invalidIsWall = m_InvalidTensorsAreWalls;

  auto field = std::make_unique<core::BufferField<ComponentType, ImageDimension>>(
    reinterpret_cast<const ComponentType *>(GetPixels(metric)), layout, runtime);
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
FastMarchingLBRBase<TMetricImage, TSuperclass>::Generate(
  const std::function<void(const fmlbr::detail::Runtime &)> & work)
{
  try
  {
    detail::lbr::Generate(this, work);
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
    detail::lbr::Refuse(message.str());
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
     << indent << "PeriodicAxes: " << m_PeriodicAxes << '\n'
     << indent << "TurnCost: " << m_TurnCost << '\n'
     << indent << "Scheme: " << m_Scheme << '\n'
     << indent << "Order: " << m_Order << '\n'
     << indent << "ThinTubeRefinement: " << m_ThinTubeRefinement << '\n'
     << indent << "NumberOfInvalidTensors: " << m_NumberOfInvalidTensors << '\n'
     << indent << "Warning: " << m_Warning << '\n';
}

} // namespace itk

#endif

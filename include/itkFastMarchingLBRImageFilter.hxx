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
#ifndef itkFastMarchingLBRImageFilter_hxx
#define itkFastMarchingLBRImageFilter_hxx

#include "itkFastMarchingLBRImageFilter.h"

namespace itk
{

template <typename TMetricImage, typename TOutputImage>
FastMarchingLBRImageFilter<TMetricImage, TOutputImage>::FastMarchingLBRImageFilter()
{
  this->AddOptionalInputName("SeedImage");
  for (const char * name : { "LabelImage", "PathLengthImage", "DirectionImage" })
  {
    this->ProcessObject::SetOutput(name, Self::MakeOutput(name));
  }
}

template <typename TMetricImage, typename TOutputImage>
DataObject::Pointer
FastMarchingLBRImageFilter<TMetricImage, TOutputImage>::MakeOutput(const ProcessObject::DataObjectIdentifierType & name)
{
  if (name == "LabelImage")
  {
    return LabelImageType::New().GetPointer();
  }
  if (name == "DirectionImage")
  {
    return DirectionImageType::New().GetPointer();
  }
  return TOutputImage::New().GetPointer();
}

template <typename TMetricImage, typename TOutputImage>
auto
FastMarchingLBRImageFilter<TMetricImage, TOutputImage>::GetLabelImage() -> LabelImageType *
{
  return static_cast<LabelImageType *>(this->ProcessObject::GetOutput("LabelImage"));
}

template <typename TMetricImage, typename TOutputImage>
TOutputImage *
FastMarchingLBRImageFilter<TMetricImage, TOutputImage>::GetPathLengthImage()
{
  return static_cast<TOutputImage *>(this->ProcessObject::GetOutput("PathLengthImage"));
}

template <typename TMetricImage, typename TOutputImage>
auto
FastMarchingLBRImageFilter<TMetricImage, TOutputImage>::GetDirectionImage() -> DirectionImageType *
{
  return static_cast<DirectionImageType *>(this->ProcessObject::GetOutput("DirectionImage"));
}

template <typename TMetricImage, typename TOutputImage>
void
FastMarchingLBRImageFilter<TMetricImage, TOutputImage>::AddTrialPoint(const PointType & point, double value)
{
  m_Seeds.push_back({ false, point, {}, value });
  this->Modified();
}

template <typename TMetricImage, typename TOutputImage>
void
FastMarchingLBRImageFilter<TMetricImage, TOutputImage>::AddTrialIndex(const IndexType & index, double value)
{
  m_Seeds.push_back({ true, {}, index, value });
  this->Modified();
}

template <typename TMetricImage, typename TOutputImage>
void
FastMarchingLBRImageFilter<TMetricImage, TOutputImage>::SetTrialPoint(const PointType & point)
{
  if (m_TrialPoints || m_Seeds.size() != 1 || m_Seeds[0].isIndex || m_Seeds[0].point != point ||
      m_Seeds[0].value != 0.0)
  {
    this->ClearTrialPoints();
    this->AddTrialPoint(point);
  }
}

template <typename TMetricImage, typename TOutputImage>
auto
FastMarchingLBRImageFilter<TMetricImage, TOutputImage>::GetTrialPoint(unsigned int i) const -> PointType
{
  const Place & seed = detail::lbr::At(m_Seeds, i, "trial point");
  if (seed.isIndex && this->GetInput() == nullptr)
  {
    detail::lbr::Refuse("An index has no physical place until the input is set.");
  }
  return seed.isIndex ? this->GetInput()->template TransformIndexToPhysicalPoint<double>(seed.index) : seed.point;
}

template <typename TMetricImage, typename TOutputImage>
void
FastMarchingLBRImageFilter<TMetricImage, TOutputImage>::ClearTrialPoints()
{
  this->SetTrialPoints(nullptr);
  if (!m_Seeds.empty())
  {
    m_Seeds.clear();
    this->Modified();
  }
}

template <typename TMetricImage, typename TOutputImage>
void
FastMarchingLBRImageFilter<TMetricImage, TOutputImage>::AddTargetPoint(const PointType & point)
{
  m_Targets.push_back({ false, point, {}, 0.0 });
  this->Modified();
}

template <typename TMetricImage, typename TOutputImage>
void
FastMarchingLBRImageFilter<TMetricImage, TOutputImage>::AddTargetIndex(const IndexType & index)
{
  m_Targets.push_back({ true, {}, index, 0.0 });
  this->Modified();
}

template <typename TMetricImage, typename TOutputImage>
void
FastMarchingLBRImageFilter<TMetricImage, TOutputImage>::ClearTargetPoints()
{
  this->SetTargetPoints(nullptr);
  if (!m_Targets.empty())
  {
    m_Targets.clear();
    this->Modified();
  }
}

template <typename TMetricImage, typename TOutputImage>
ModifiedTimeType
FastMarchingLBRImageFilter<TMetricImage, TOutputImage>::GetMTime() const
{
  ModifiedTimeType latest = Superclass::GetMTime();
  for (const auto & nodes : { m_TrialPoints, m_AlivePoints, m_TargetPoints })
  {
    latest = nodes ? std::max(latest, nodes->GetMTime()) : latest;
  }
  return latest;
}

template <typename TMetricImage, typename TOutputImage>
auto
FastMarchingLBRImageFilter<TMetricImage, TOutputImage>::Join(std::vector<Place> places, const NodeContainer * nodes)
  -> std::vector<Place>
{
  for (unsigned int i = 0; nodes != nullptr && i < nodes->Size(); ++i)
  {
    places.push_back({ true, {}, nodes->ElementAt(i).GetIndex(), nodes->ElementAt(i).GetValue() });
  }
  return places;
}

template <typename TMetricImage, typename TOutputImage>
auto
FastMarchingLBRImageFilter<TMetricImage, TOutputImage>::LocatePlace(SolverType &  solver,
                                                                    const Place & place,
                                                                    const char *  role) const -> PositionType
{
  return place.isIndex ? this->Locate(solver, place.index, role) : this->Locate(solver, place.point, role);
}

template <typename TMetricImage, typename TOutputImage>
fmlbr::detail::Index<TMetricImage::ImageDimension>
FastMarchingLBRImageFilter<TMetricImage, TOutputImage>::GetLastPixel() const
{
  auto last = detail::lbr::Grid<ImageDimension>::GetSize(this->GetInput());
  std::for_each(last.begin(), last.end(), [](std::int64_t & length) { --length; });
  return last;
}

template <typename TMetricImage, typename TOutputImage>
auto
FastMarchingLBRImageFilter<TMetricImage, TOutputImage>::AddSeeds(SolverType & solver) const -> std::vector<PositionType>
{
  bool       hasSeed = false;
  const auto add = [&](const PositionType & position, double value, bool fixed) {
    if (!(std::abs(value) < GetLargeValue()))
    {
      std::ostringstream message;
      message << "A seed has the start value " << value << ", which the output cannot hold.";
      detail::lbr::Refuse(message.str());
    }
    solver.AddSeed(position, value, fixed);
    hasSeed = true;
  };
  const std::vector<Place>  trial = Join(m_Seeds, m_TrialPoints);
  std::vector<PositionType> positions;
  for (const Place & place : Join(trial, m_AlivePoints))
  {
    positions.push_back(this->LocatePlace(solver, place, "seed"));
    add(positions.back(), place.value, positions.size() > trial.size());
  }
  if (const PixelType * values = detail::lbr::GetPixels(this->GetSeedImage()))
  {
    fmlbr::detail::ForEachIndex({}, this->GetLastPixel(), [&](const auto & pixel) {
      if (const PixelType value = *values++; value < GetLargeValue() && solver.IsOpen(pixel))
      {
        add(fmlbr::detail::ToPosition(pixel), value, true);
      }
    });
  }
  if (!hasSeed)
  {
    detail::lbr::Refuse(
      "There is no seed: add a trial point, or give a SeedImage with an open pixel below the large value.");
  }
  return positions;
}

template <typename TMetricImage, typename TOutputImage>
auto
FastMarchingLBRImageFilter<TMetricImage, TOutputImage>::MakeStopCondition(SolverType & solver) const
  -> fmlbr::detail::StopCondition<ImageDimension>
{
  using Mode = FastMarchingLBREnums::TargetReachedMode;
  if (std::isnan(m_StoppingValue) || !(m_StoppingPathLength >= 0.0))
  {
    detail::lbr::Refuse("The StoppingValue must be a number, and the StoppingPathLength must not be negative.");
  }
  fmlbr::detail::StopCondition<ImageDimension> stop;
  stop.value = m_StoppingValue;
  stop.pathLength = m_StoppingPathLength;
  for (const Place & place : Join(m_Targets, m_TargetPoints))
  {
    stop.targets.push_back(fmlbr::detail::NearestIndex(this->LocatePlace(solver, place, "target")));
  }
  if (m_TargetReachedMode != Mode::NoTargets)
  {
    const std::size_t some = m_TargetReachedMode == Mode::OneTarget ? 1 : m_NumberOfTargets;
    stop.targetCount = m_TargetReachedMode == Mode::AllTargets ? stop.targets.size() : some;
    if (stop.targetCount == 0 || stop.targetCount > stop.targets.size())
    {
      detail::lbr::Refuse("The march is to stop at " + std::to_string(stop.targetCount) + " of " +
                          std::to_string(stop.targets.size()) +
                          " targets; add targets or change the TargetReachedMode.");
    }
  }
  return stop;
}

template <typename TMetricImage, typename TOutputImage>
void
FastMarchingLBRImageFilter<TMetricImage, TOutputImage>::GenerateData()
{
  using Reason = FastMarchingLBREnums::StopReason;
  m_StopReason = Reason::NotRun;
  m_TargetValue = GetLargeValue();
  this->Generate([&](const fmlbr::detail::Runtime & runtime) {
    const bool hasOrigins = m_GenerateLabelImage || m_GeneratePathLengthImage || m_GenerateDirectionImage;
    fmlbr::detail::SolverSettings<ImageDimension> settings;
    settings.singlePrecision = sizeof(PixelType) == sizeof(float);
    settings.keepPaths = m_GenerateDirectionImage;
    settings.trackOrigins = hasOrigins || m_StoppingPathLength < fmlbr::detail::Infinity;

    const auto   engine = this->MakeEngine(settings, runtime);
    SolverType & solver = *engine.solver;
    const auto   seeds = this->AddSeeds(solver);
    const auto   stop = this->MakeStopCondition(solver);
    const auto   reason = solver.Advance(stop);
    this->WriteDistances(solver);
    if (hasOrigins)
    {
      this->WriteOrigins(solver, seeds);
    }

    constexpr std::array reasons{
      Reason::Exhausted, Reason::StoppingValue, Reason::TargetsReached, Reason::PathLength
    };
    m_StopReason = reasons.at(static_cast<std::size_t>(reason));
    for (const auto & target : stop.targets)
    {
      const auto value = static_cast<PixelType>(std::min<double>(solver.GetValue(target), GetLargeValue()));
      if (value < GetLargeValue() && (m_TargetValue == GetLargeValue() || value > m_TargetValue))
      {
        m_TargetValue = value;
      }
    }
  });
}

template <typename TMetricImage, typename TOutputImage>
void
FastMarchingLBRImageFilter<TMetricImage, TOutputImage>::WriteDistances(const SolverType & solver)
{
  TOutputImage * output = this->GetOutput();
  output->SetBufferedRegion(output->GetLargestPossibleRegion());
  output->Allocate();
  solver.Export(output->GetBufferPointer(), GetLargeValue(), m_StoppingValue);
}

template <typename TMetricImage, typename TOutputImage>
void
FastMarchingLBRImageFilter<TMetricImage, TOutputImage>::WriteOrigins(SolverType &                      solver,
                                                                     const std::vector<PositionType> & seeds)
{
  namespace core = fmlbr::detail;
  const TOutputImage * distances = this->GetOutput();
  const auto           region = distances->GetBufferedRegion();
  const auto           prepare = [&](bool isWanted, auto * image, auto blank) -> decltype(blank) * {
    if (!isWanted)
    {
      return nullptr;
    }
    image->SetBufferedRegion(region);
    image->Allocate();
    image->FillBuffer(blank);
    return image->GetBufferPointer();
  };
  using VectorType = typename DirectionImageType::PixelType;
  auto * labels = prepare(m_GenerateLabelImage, this->GetLabelImage(), 0U);
  auto * lengths = prepare(m_GeneratePathLengthImage, this->GetPathLengthImage(), GetLargeValue());
  auto * directions =
    prepare(m_GenerateDirectionImage, this->GetDirectionImage(), NumericTraits<VectorType>::ZeroValue());

  std::size_t next = 0;
  core::ForEachIndex({}, this->GetLastPixel(), [&](const core::Index<ImageDimension> & pixel) {
    const std::size_t at = next++;
    if (distances->GetBufferPointer()[at] == GetLargeValue())
    {
      return;
    }
    const core::Origin origin = solver.GetOrigin(pixel);
    if (labels != nullptr)
    {
      labels[at] = static_cast<unsigned int>(std::min<std::size_t>(origin.seed, seeds.size()) + 1);
    }
    if (lengths != nullptr)
    {
      lengths[at] = static_cast<PixelType>(origin.pathLength);
    }
    if (directions != nullptr)
    {
      const auto   upwind = solver.GetUpwind(pixel);
      const bool   isStart = upwind.count == 0 && origin.seed < seeds.size();
      PositionType step = isStart ? core::Subtract(seeds[origin.seed], core::ToPosition(pixel)) : upwind.GetStep();
      if (core::Norm(step) > 1e-5)
      {
        Vector<double, ImageDimension> scaled;
        for (unsigned int axis = 0; axis < ImageDimension; ++axis)
        {
          scaled[axis] = step[axis] * distances->GetSpacing()[axis];
        }
        const Vector<double, ImageDimension> physical = distances->GetDirection() * scaled;
        directions[at] = physical / physical.GetNorm();
      }
    }
  });
}

template <typename TMetricImage, typename TOutputImage>
void
FastMarchingLBRImageFilter<TMetricImage, TOutputImage>::PrintSelf(std::ostream & os, Indent indent) const
{
  Superclass::PrintSelf(os, indent);
  os << indent << "TrialPoints: " << Join(m_Seeds, m_TrialPoints).size() << '\n'
     << indent << "AlivePoints: " << Join({}, m_AlivePoints).size() << '\n'
     << indent << "TargetPoints: " << Join(m_Targets, m_TargetPoints).size() << '\n'
     << indent << "TargetReachedMode: " << m_TargetReachedMode << '\n'
     << indent << "NumberOfTargets: " << m_NumberOfTargets << '\n'
     << indent << "StoppingValue: " << m_StoppingValue << '\n'
     << indent << "StoppingPathLength: " << m_StoppingPathLength << '\n'
     << indent << "GenerateLabelImage: " << m_GenerateLabelImage << '\n'
     << indent << "GeneratePathLengthImage: " << m_GeneratePathLengthImage << '\n'
     << indent << "GenerateDirectionImage: " << m_GenerateDirectionImage << '\n'
     << indent << "StopReason: " << m_StopReason << '\n'
     << indent << "TargetValue: " << m_TargetValue << '\n';
}

} // namespace itk

#endif

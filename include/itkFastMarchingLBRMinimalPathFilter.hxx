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
#ifndef itkFastMarchingLBRMinimalPathFilter_hxx
#define itkFastMarchingLBRMinimalPathFilter_hxx

#include "itkFastMarchingLBRMinimalPathFilter.h"

namespace itk
{

template <typename TMetricImage>
void
FastMarchingLBRMinimalPathFilter<TMetricImage>::EndPointsModified()
{
  m_Resumption.Modify(this, [this] {
    const std::size_t count = std::max<std::size_t>(m_EndPoints.size(), 1);
    for (std::size_t output = this->GetNumberOfIndexedOutputs(); output < count; ++output)
    {
      this->SetNthOutput(output, PathType::New());
    }
    this->SetNumberOfIndexedOutputs(count);
  });
}

template <typename TMetricImage>
auto
FastMarchingLBRMinimalPathFilter<TMetricImage>::Extend(RouteType trunk, const RouteType & leg) -> RouteType
{
  const double covered = trunk.points.empty() ? 0.0 : trunk.distances.back();
  // A trunk that has crossed the seam of a periodic axis ends whole periods away from where the leg starts.
  const PositionType shift =
    trunk.points.empty() ? PositionType{} : fmlbr::detail::Subtract(trunk.points.back(), leg.points[0]);
  for (std::size_t i = trunk.points.empty() ? 0 : 1; i < leg.points.size(); ++i)
  {
    trunk.points.push_back(fmlbr::detail::AddScaled(leg.points[i], 1.0, shift));
    trunk.distances.push_back(covered + leg.distances[i]);
  }
  return trunk;
}

template <typename TMetricImage>
void
FastMarchingLBRMinimalPathFilter<TMetricImage>::Reach(March & march, const std::vector<PositionType> & ends)
{
  fmlbr::detail::StopCondition<ImageDimension> stop;
  for (const PositionType & end : ends)
  {
    stop.targets.push_back(fmlbr::detail::NearestIndex(end));
  }
  stop.targetCount = ends.size();
  march.engine.solver->Advance(stop);
  for (const PositionType & end : ends)
  {
    if (march.legs.count(end) == 0)
    {
      march.legs[end] = march.engine.solver->Backtrack(end, m_Smoothing).value_or(RouteType());
    }
  }
}

template <typename TMetricImage>
void
FastMarchingLBRMinimalPathFilter<TMetricImage>::PassWayPoints(March & march)
{
  auto & solver = *march.engine.solver;
  for (const PositionType & start : this->Locate(solver, m_StartPoints, "start"))
  {
    solver.AddSeed(start);
  }
  for (const PositionType & way : this->Locate(solver, m_WayPoints, "way"))
  {
    this->Reach(march, { way });
    march.isCutOff = march.legs[way].points.empty();
    if (march.isCutOff)
    {
      return;
    }
    march.trunk = Extend(std::move(march.trunk), march.legs[way]);
    march.legs.clear();
    solver.Restart();
    solver.AddSeed(way);
  }
}

template <typename TMetricImage>
void
FastMarchingLBRMinimalPathFilter<TMetricImage>::GenerateData()
{
  m_Distances.clear();
  if (m_StartPoints.empty() || m_EndPoints.empty())
  {
    detail::lbr::Refuse("A path needs a start point and an end point.");
  }
  this->Generate([&](const fmlbr::detail::Runtime & runtime) {
    // A march that throws is dropped, as it may have stopped half way through a pixel.
    std::unique_ptr<March> march = std::move(m_March);
    using detail::lbr::GetPixels;
    const bool isNew =
      !m_Resumption.Renew(
        this, { GetPixels(this->GetInput()), GetPixels(this->GetMaskImage()), GetPixels(this->GetDriftImage()) }) ||
      !march;
    if (isNew)
    {
      march = std::make_unique<March>();
      march->engine = this->MakeEngine({}, runtime);
    }
    const std::vector<PositionType> ends = this->Locate(*march->engine.solver, m_EndPoints, "end");
    if (isNew)
    {
      this->PassWayPoints(*march);
    }
    if (!march->isCutOff)
    {
      this->Reach(*march, ends);
    }

    const auto first = this->GetMetric()->GetLargestPossibleRegion().GetIndex();
    for (unsigned int i = 0; i < ends.size(); ++i)
    {
      const bool      isReached = !march->isCutOff && !march->legs[ends[i]].points.empty();
      const RouteType route = isReached ? Extend(march->trunk, march->legs[ends[i]]) : RouteType();
      PathType *      path = this->GetOutput(i);
      path->Initialize();
      for (const PositionType & point : route.points)
      {
        typename PathType::ContinuousIndexType vertex;
        for (unsigned int axis = 0; axis < ImageDimension; ++axis)
        {
          vertex[axis] = point[axis] + static_cast<double>(first[axis]);
        }
        path->AddVertex(vertex);
      }
      m_Distances.push_back(route.distances);
    }
    m_March = std::move(march);
  });
}

template <typename TMetricImage>
void
FastMarchingLBRMinimalPathFilter<TMetricImage>::PrintSelf(std::ostream & os, Indent indent) const
{
  Superclass::PrintSelf(os, indent);
  os << indent << "StartPoints: " << m_StartPoints.size() << '\n'
     << indent << "WayPoints: " << m_WayPoints.size() << '\n'
     << indent << "EndPoints: " << m_EndPoints.size() << '\n'
     << indent << "Smoothing: " << m_Smoothing << '\n';
}

} // namespace itk

#endif

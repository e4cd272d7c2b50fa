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
#ifndef itkFastMarchingLBRCenterlineFilter_h
#define itkFastMarchingLBRCenterlineFilter_h

#include "itkFastMarchingLBRTubeSource.h"

namespace itk
{

/** \class FastMarchingLBRCenterlineFilter
 * \brief Traces the centerline and radius of a vessel between points.
 *
 * There is one tube for each end point. It runs from the start point through the way points to that end, and joins
 * exactly those points. Time and memory follow the region that the search visits, not the size of the image.
 * After a further AddEndPoint, Update traces only the new path, and gives what a new filter would.
 *
 * \ingroup FastMarchingLBR
 */
template <typename TInputImage>
class ITK_TEMPLATE_EXPORT FastMarchingLBRCenterlineFilter : public FastMarchingLBRTubeSource<TInputImage>
{
public:
  ITK_DISALLOW_COPY_AND_MOVE(FastMarchingLBRCenterlineFilter);

  using Self = FastMarchingLBRCenterlineFilter;
  using Superclass = FastMarchingLBRTubeSource<TInputImage>;
  using Pointer = SmartPointer<Self>;
  using ConstPointer = SmartPointer<const Self>;

  itkNewMacro(Self);

  itkOverrideGetNameOfClassMacro(FastMarchingLBRCenterlineFilter);

  using PointType = typename Superclass::PointType;

  /** A physical point inside the vessel. */
  void
  SetStartPoint(const PointType & point)
  {
    if (detail::lbr::Replace(m_StartPoints, { point }))
    {
      this->PointsModified();
    }
  }

  PointType
  GetStartPoint() const
  {
    return detail::lbr::At(m_StartPoints, 0, "start point");
  }

  /** AddWayPoint and its kin: the physical points that every tube passes, in the order added. */
  fmlbrPointListMacro(Way, PointsModified);

  /** AddEndPoint and its kin: the physical points at which the tubes end. IsReached(i) is false if the mask parts end
   * point i from the start, or if there is no vessel at all; GetWarning then says so. */
  fmlbrPointListMacro(End, PointsModified);

  /** Marches over position and radius together (Benmansour and Cohen 2011), which takes longer. Default: off. */
  itkSetMacro(RadiusLifting, bool);
  itkGetConstMacro(RadiusLifting, bool);
  itkBooleanMacro(RadiusLifting);

  /** In 2D, marches over position and heading, so that a line goes straight on where vessels cross. A turn of one
   * radian on the spot costs as much as this physical length, and 0 turns that off. Default -1: the filter chooses. */
  itkSetMacro(TurnCost, double);
  itkGetConstMacro(TurnCost, double);

protected:
  FastMarchingLBRCenterlineFilter()
    : Superclass(fmlbr::detail::DefaultPathAnisotropy<TInputImage::ImageDimension>)
  {}
  ~FastMarchingLBRCenterlineFilter() override = default;

  void
  GenerateData() override
  {
    if (m_StartPoints.empty() || m_EndPoints.empty())
    {
      detail::lbr::Refuse("A centerline needs a start point and at least one end point.");
    }
    detail::lbr::Generate(this, [&](const fmlbr::detail::Runtime & runtime) {
      auto       route = this->Locate(m_StartPoints, "start");
      const auto ways = this->Locate(m_WayPoints, "way");
      const auto ends = this->Locate(m_EndPoints, "end");
      route.insert(route.end(), ways.begin(), ways.end());

      // An exception drops the tracer, whose march may be half done.
      auto tracer = std::move(m_Tracer);
      using detail::lbr::GetPixels;
      if (!m_Resumption.Renew(
            this,
            { GetPixels(this->GetInput()), GetPixels(this->GetMaskImage()), GetPixels(this->GetVesselnessImage()) }) ||
          !tracer)
      {
        fmlbr::detail::TraceSettings settings{ this->GetMarchSettings() };
        settings.lifted = m_RadiusLifting;
        settings.turnCost = m_TurnCost < 0.0 ? std::nullopt : std::optional(m_TurnCost);
        tracer.reset();
        tracer = Tracer::Create(this->MakeScan(), settings, runtime);
      }
      this->SetResult(tracer->Trace(route, ends));
      m_Tracer = std::move(tracer);
    });
  }

  void
  PrintSelf(std::ostream & os, Indent indent) const override
  {
    Superclass::PrintSelf(os, indent);
    for (const PointType & point : m_StartPoints)
    {
      os << indent << "StartPoint: " << point << '\n';
    }
    os << indent << "WayPoints: " << m_WayPoints.size() << '\n';
    os << indent << "EndPoints: " << m_EndPoints.size() << '\n';
    os << indent << "RadiusLifting: " << m_RadiusLifting << '\n';
    os << indent << "TurnCost: " << m_TurnCost << '\n';
  }

private:
  using Tracer = fmlbr::detail::Tracer<TInputImage::ImageDimension>;

  void
  PointsModified()
  {
    m_Resumption.Modify(this);
  }

  std::vector<PointType>  m_StartPoints;
  std::vector<PointType>  m_WayPoints;
  std::vector<PointType>  m_EndPoints;
  bool                    m_RadiusLifting{ false };
  double                  m_TurnCost{ -1.0 };
  std::unique_ptr<Tracer> m_Tracer;
  detail::lbr::Resumption m_Resumption;
};

} // namespace itk

#endif

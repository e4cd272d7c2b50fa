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
#include "itkFastMarchingLBRSupport.h"

#include "itkMultiThreaderBase.h"

#include <sstream>
#include <stdexcept>

namespace itk::detail::lbr
{
namespace
{

namespace core = fmlbr::detail;

void
Launch(MultiThreaderBase * threader, unsigned int count, const std::function<void(unsigned int)> & work)
{
  using Unit = MultiThreaderBase::WorkUnitInfo;

  // A threader may start fewer units than it is asked for.
  std::function<void(const Unit &)> share = [&](const Unit & unit) {
    for (unsigned int i = unit.WorkUnitID; i < count; i += unit.NumberOfWorkUnits)
    {
      work(i);
    }
  };
  // The platform's threader has one number for its units and its threads, which the next update must find as it was.
  const ThreadIdType units = threader->GetNumberOfWorkUnits();
  threader->SetNumberOfWorkUnits(count);
  threader->SetSingleMethod(
    [](void * argument) -> ITK_THREAD_RETURN_TYPE {
      const Unit & unit = *static_cast<Unit *>(argument);
      (*static_cast<decltype(share) *>(unit.UserData))(unit);
      return ITK_THREAD_RETURN_DEFAULT_VALUE;
    },
    &share);
  threader->SingleMethodExecute();
  threader->SetNumberOfWorkUnits(units);
}

/** ITK updates inputs one by one, and a filter behind one of them may release another that it reads too. */
void
RestoreReleasedInputs(ProcessObject * filter)
{
  const auto inputs = filter->GetInputs();
  for (std::size_t round = 0; round < inputs.size(); ++round)
  {
    for (const DataObject::Pointer & input : inputs)
    {
      if (input && input->GetDataReleased() && input->GetSource())
      {
        input->SetRequestedRegionToLargestPossibleRegion();
        input->PropagateRequestedRegion();
        input->UpdateOutputData();
      }
    }
  }
}

template <std::size_t N>
bool
Covers(const core::Index<N> & size, const core::Position<N> & position)
{
  bool inside = true;
  for (std::size_t i = 0; i < N; ++i)
  {
    inside = inside && position[i] >= -0.5 && position[i] + 0.5 < static_cast<double>(size[i]);
  }
  return inside;
}

template <unsigned int D, typename TGiven>
typename Grid<D>::Position
Checked(const ImageBase<D> *               image,
        const typename Grid<D>::Position & position,
        const TGiven &                     given,
        const char *                       role,
        const typename Grid<D>::Obstacle & obstacle)
{
  const auto   size = Grid<D>::GetSize(image);
  const bool   isInside = Covers(size, position);
  const char * fault = !isInside ? "outside the image" : obstacle ? obstacle(core::NearestIndex(position)) : nullptr;
  if (fault == nullptr)
  {
    return position;
  }
  constexpr bool     isPoint = std::is_same_v<TGiven, Point<double, D>>;
  const auto         region = image->GetLargestPossibleRegion();
  std::ostringstream message;
  message << "The " << role << (isPoint ? " point " : " index ") << given << " is " << fault << ". The image runs from "
          << Grid<D>::ToPoint(image, {}) << " to "
          << image->template TransformIndexToPhysicalPoint<double>(region.GetUpperIndex()) << ", which are the indices "
          << region.GetIndex() << " and " << region.GetUpperIndex() << '.';
  if constexpr (isPoint)
  {
    TGiven flipped = given;
    flipped[0] = -given[0];
    flipped[1] = -given[1];
    if (!isInside && Covers(size, Grid<D>::ToPosition(image, flipped)))
    {
      message << " If the point is in RAS, negate x and y.";
    }
  }
  Refuse(message.str());
}

} // namespace

void
Refuse(const std::string & message)
{
  InvalidArgumentError error(__FILE__, __LINE__);
  error.SetDescription(message);
  throw InvalidArgumentError(error);
}

void
Generate(ProcessObject * filter, const std::function<void(const core::Runtime &)> & work)
{
  RestoreReleasedInputs(filter);
  core::Runtime runtime;
  runtime.threads = std::min(filter->GetNumberOfWorkUnits(), filter->GetMultiThreader()->GetMaximumNumberOfThreads());
  runtime.launch = [filter](unsigned int count, const std::function<void(unsigned int)> & unit) {
    Launch(filter->GetMultiThreader(), count, unit);
  };
  runtime.poll = [filter](double fraction) {
    filter->UpdateProgress(std::max(filter->GetProgress(), static_cast<float>(fraction)));
    if (filter->GetAbortGenerateData())
    {
      throw ProcessAborted(__FILE__, __LINE__);
    }
  };
  try
  {
    runtime.Poll(0.0);
    work(runtime);
    filter->UpdateProgress(1.0F);
  }
  catch (const std::invalid_argument & error)
  {
    Refuse(error.what());
  }
}

void
Resumption::Modify(ProcessObject * filter, const std::function<void()> & change)
{
  const bool wasCurrent = filter->GetMTime() == m_FilterTime;
  if (change)
  {
    change();
  }
  filter->Modified();
  m_FilterTime = wasCurrent ? filter->GetMTime() : 0;
}

bool
Resumption::Renew(ProcessObject * filter, std::vector<const void *> buffers)
{
  std::vector<ModifiedTimeType> times;
  for (const DataObject::Pointer & input : filter->GetInputs())
  {
    times.push_back(input ? std::max(input->GetMTime(), input->GetUpdateMTime()) : 0);
  }
  const bool isSame = filter->GetMTime() == m_FilterTime && times == m_InputTimes && buffers == m_Buffers;
  m_FilterTime = filter->GetMTime();
  m_InputTimes = std::move(times);
  m_Buffers = std::move(buffers);
  return isSame;
}

template <unsigned int VDimension>
void
Grid<VDimension>::VerifyInputs(const ProcessObject * filter)
{
  // In pixels, so that a file's rounded geometry passes whatever its unit.
  constexpr double tolerance = 0.01;

  auto *       inputs = const_cast<ProcessObject *>(filter);
  const auto * image = dynamic_cast<const ImageType *>(inputs->GetIndexedInputs().at(0).GetPointer());
  for (const DataObject::Pointer & input : inputs->GetInputs())
  {
    const auto * other = dynamic_cast<const ImageType *>(input.GetPointer());
    if (image == nullptr || other == nullptr)
    {
      continue;
    }
    bool isSame = GetSize(other) == GetSize(image);
    for (unsigned int axis = 0; isSame && axis <= VDimension; ++axis)
    {
      Position corner{};
      if (axis < VDimension)
      {
        corner[axis] = static_cast<double>(GetSize(image)[axis]);
      }
      isSame =
        other == image || core::Norm(core::Subtract(ToPosition(image, ToPoint(other, corner)), corner)) < tolerance;
    }
    if (!isSame)
    {
      std::ostringstream message;
      message << "A mask or another image is not on the input's grid: it has size "
              << other->GetLargestPossibleRegion().GetSize() << ", spacing " << other->GetSpacing()
              << " and first pixel " << ToPoint(other, {}) << " against " << image->GetLargestPossibleRegion().GetSize()
              << ", " << image->GetSpacing() << " and " << ToPoint(image, {}) << ", or another direction. Resample it.";
      Refuse(message.str());
    }
  }
}

template <unsigned int VDimension>
core::Index<VDimension>
Grid<VDimension>::GetSize(const ImageType * image)
{
  core::Index<VDimension> size{};
  std::copy_n(image->GetLargestPossibleRegion().GetSize().begin(), VDimension, size.begin());
  return size;
}

template <unsigned int VDimension>
auto
Grid<VDimension>::ToPosition(const ImageType * image, const PointType & point) -> Position
{
  const auto index = image->template TransformPhysicalPointToContinuousIndex<double>(point);
  Position   position{};
  for (unsigned int i = 0; i < VDimension; ++i)
  {
    position[i] = index[i] - static_cast<double>(image->GetLargestPossibleRegion().GetIndex(i));
  }
  return position;
}

template <unsigned int VDimension>
auto
Grid<VDimension>::ToPoint(const ImageType * image, const Position & position) -> PointType
{
  ContinuousIndex<double, VDimension> index;
  for (unsigned int i = 0; i < VDimension; ++i)
  {
    index[i] = position[i] + static_cast<double>(image->GetLargestPossibleRegion().GetIndex(i));
  }
  PointType point;
  image->TransformContinuousIndexToPhysicalPoint(index, point);
  return point;
}

template <unsigned int VDimension>
auto
Grid<VDimension>::Locate(const ImageType * image, const PointType & point, const char * role, const Obstacle & obstacle)
  -> Position
{
  return Checked(image, ToPosition(image, point), point, role, obstacle);
}

template <unsigned int VDimension>
auto
Grid<VDimension>::Locate(const ImageType *         image,
                         const Index<VDimension> & index,
                         const char *              role,
                         const Obstacle &          obstacle) -> Position
{
  Position position{};
  for (unsigned int i = 0; i < VDimension; ++i)
  {
    position[i] = static_cast<double>(index[i] - image->GetLargestPossibleRegion().GetIndex(i));
  }
  return Checked(image, position, index, role, obstacle);
}

template <unsigned int VDimension>
auto
Grid<VDimension>::Locate(const ImageType *              image,
                         const std::vector<PointType> & points,
                         const char *                   role,
                         const Obstacle &               obstacle) -> std::vector<Position>
{
  std::vector<Position> positions;
  positions.reserve(points.size());
  for (const PointType & point : points)
  {
    positions.push_back(Locate(image, point, role, obstacle));
  }
  return positions;
}

template struct Grid<2>;
template struct Grid<3>;
template struct Grid<4>;
template struct Grid<5>;

} // namespace itk::detail::lbr

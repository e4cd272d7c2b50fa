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
#ifndef itkFastMarchingLBRSupport_h
#define itkFastMarchingLBRSupport_h

#include "fmlbr/Grid.h"
#include "fmlbr/Runtime.h"

#include "itkImage.h"
#include "itkProcessObject.h"

#include <algorithm>
#include <vector>

// What every filter of this module does to keep ITK's contract. None of it is an interface for other code.

#ifndef itkOverrideGetNameOfClassMacro
/** As in ITK 5.4 and later. */
#  define itkOverrideGetNameOfClassMacro(thisClass)                                                                    \
    const char * GetNameOfClass() const override                                                                       \
    {                                                                                                                  \
      return #thisClass;                                                                                               \
    }                                                                                                                  \
    static_assert(true)
#endif

/** The overrides of a filter that needs the whole of each input, all on one grid, and makes the whole of its output. */
#define fmlbrWholeImagesMacro(dimension)                                                                               \
  void VerifyInputInformation() const override                                                                         \
  {                                                                                                                    \
    detail::lbr::Grid<dimension>::VerifyInputs(this);                                                                  \
  }                                                                                                                    \
  void GenerateInputRequestedRegion() override                                                                         \
  {                                                                                                                    \
    this->ProcessObject::GenerateInputRequestedRegion();                                                               \
  }                                                                                                                    \
  void EnlargeOutputRequestedRegion(DataObject * output) override                                                      \
  {                                                                                                                    \
    output->SetRequestedRegionToLargestPossibleRegion();                                                               \
  }                                                                                                                    \
  static_assert(true)

/** The methods of a list of physical points, m_<name>Points: Add<name>Point, Set<name>Point (which makes it the only
 * one), Clear<name>Points, GetNumberOf<name>Points and Get<name>Point. A change calls `modified`. */
#define fmlbrPointListMacro(name, modified)                                                                            \
  void Add##name##Point(const PointType & point)                                                                       \
  {                                                                                                                    \
    m_##name##Points.push_back(point);                                                                                 \
    this->modified();                                                                                                  \
  }                                                                                                                    \
  void Set##name##Point(const PointType & point)                                                                       \
  {                                                                                                                    \
    if (detail::lbr::Replace(m_##name##Points, { point }))                                                             \
    {                                                                                                                  \
      this->modified();                                                                                                \
    }                                                                                                                  \
  }                                                                                                                    \
  void Clear##name##Points()                                                                                           \
  {                                                                                                                    \
    if (detail::lbr::Replace(m_##name##Points, {}))                                                                    \
    {                                                                                                                  \
      this->modified();                                                                                                \
    }                                                                                                                  \
  }                                                                                                                    \
  unsigned int GetNumberOf##name##Points() const                                                                       \
  {                                                                                                                    \
    return static_cast<unsigned int>(m_##name##Points.size());                                                         \
  }                                                                                                                    \
  PointType Get##name##Point(unsigned int i = 0) const                                                                 \
  {                                                                                                                    \
    return detail::lbr::At(m_##name##Points, i, "point");                                                              \
  }                                                                                                                    \
  static_assert(true)

namespace itk
{
namespace detail::lbr
{

/** Throws an InvalidArgumentError whose description is just the message. */
[[noreturn]] void
Refuse(const std::string & message);

/** Runs the body of a GenerateData, and lends it the filter's threads, progress and abort flag. It first has released
 * inputs made again, and it turns the core's exceptions into ITK's. */
void
Generate(ProcessObject * filter, const std::function<void(const fmlbr::detail::Runtime &)> & work);

/** The pixels of an input, or null for one that is not set. Refuses an image that is not wholly in memory. */
template <typename TImage>
const typename TImage::InternalPixelType *
GetPixels(const TImage * image)
{
  if (image != nullptr &&
      (image->GetBufferPointer() == nullptr || image->GetBufferedRegion().GetNumberOfPixels() == 0 ||
       image->GetBufferedRegion() != image->GetLargestPossibleRegion()))
  {
    Refuse("An input image is empty, or not wholly in memory.");
  }
  return image != nullptr ? image->GetBufferPointer() : nullptr;
}

/** Returns whether that changed the target. */
template <typename T>
bool
Replace(T & target, const T & value)
{
  const bool differs = !(target == value);
  target = value;
  return differs;
}

template <typename T>
const T &
At(const std::vector<T> & list, unsigned int i, const char * what)
{
  if (i >= list.size())
  {
    Refuse(std::string("There is no ") + what + ' ' + std::to_string(i) + ": there are " + std::to_string(list.size()) +
           '.');
  }
  return list[i];
}

/** \class Resumption
 * \brief Tells a filter that keeps its march whether only points have changed since the last update.
 * \ingroup FastMarchingLBR
 */
class Resumption
{
public:
  /** In place of Modified(), after a change that the march survives. `change` may modify the filter too. */
  void
  Modify(ProcessObject * filter, const std::function<void()> & change = {});

  /** Whether the filter, its inputs and the `buffers` that the march reads are as they were at the last call. */
  bool
  Renew(ProcessObject * filter, std::vector<const void *> buffers);

private:
  ModifiedTimeType              m_FilterTime{ 0 };
  std::vector<ModifiedTimeType> m_InputTimes;
  std::vector<const void *>     m_Buffers;
};

/** An image's grid as the core sees it: a position is a continuous index, counted from the first pixel. */
template <unsigned int VDimension>
struct Grid
{
  using ImageType = ImageBase<VDimension>;
  using PointType = Point<double, VDimension>;
  using Position = fmlbr::detail::Position<VDimension>;

  /** Refuses an input image that does not lie on the pixels of the primary one. */
  static void
  VerifyInputs(const ProcessObject * filter);

  static fmlbr::detail::Index<VDimension>
  GetSize(const ImageType * image);

  static Position
  ToPosition(const ImageType * image, const PointType & point);

  static PointType
  ToPoint(const ImageType * image, const Position & position);

  /** Why a pixel can hold no point, such as "outside the mask"; or null. */
  using Obstacle = std::function<const char *(const fmlbr::detail::Index<VDimension> &)>;

  /** Refuses a point outside the image or on an obstacle, and calls it by its `role`, such as "start". */
  static Position
  Locate(const ImageType * image, const PointType & point, const char * role, const Obstacle & obstacle = {});

  static Position
  Locate(const ImageType * image, const Index<VDimension> & index, const char * role, const Obstacle & obstacle = {});

  static std::vector<Position>
  Locate(const ImageType *              image,
         const std::vector<PointType> & points,
         const char *                   role,
         const Obstacle &               obstacle = {});
};

extern template struct Grid<2>;
extern template struct Grid<3>;
extern template struct Grid<4>;
extern template struct Grid<5>;

} // namespace detail::lbr
} // namespace itk

#endif

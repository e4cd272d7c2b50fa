#ifndef fmlbr_app_Domain_h
#define fmlbr_app_Domain_h

#include "Jobs.h"

#include <chrono>

namespace fmlbr::app
{

/** A route whose points have been checked, and lie in the WorkingFrame. */
struct PlacedRoute
{
  std::vector<Vector> from;
  std::vector<Vector> via;
  std::vector<Vector> to;
};

/** The grid and the mask of a job, and the points on them. */
class Domain
{
public:
  /** Why a pixel, counted in buffer order, can hold no point; or null if it can. */
  using Obstacle = std::function<const char *(std::size_t)>;

  /** Throws InputError if the mask of the options is not on the image's grid. */
  Domain(const Image & image, const Options & options);

  const WorkingFrame &
  GetFrame() const
  {
    return m_Frame;
  }

  /** As bytes: the mask of the options, or else the image's own validity. Empty without either. */
  const Image &
  GetMask() const
  {
    return m_Mask;
  }

  /** The other image with its axes in this grid's order and sense. Throws InputError unless it lies on this grid. */
  Image
  Conform(const Image & other) const;

  /** The same, as bytes that are zero or not. A mask may also be a cropped or padded part of the lattice. */
  Image
  ConformMask(const Image & mask) const;

  /** The points in the WorkingFrame. Throws InputError for one outside the image or the mask, or on an obstacle.
   * `role` is the option that gave them. */
  std::vector<Vector>
  Place(const std::vector<Landmark> & points, const std::string & role, const Obstacle & obstacle = {}) const;

  std::vector<PlacedRoute>
  Place(const std::vector<Route> & routes, const Obstacle & obstacle = {}) const;

  /** Appends a route's lines, which are in the WorkingFrame, in LPS and with the labels of their ends. */
  void
  AddLines(std::vector<Line> lines, const Route & route, Result & result) const;

  /** A result with the geometry, the input files and the common settings. */
  Result
  StartResult(Job job) const;

  /** The point and its radius in the image's unit or as an index, whatever its file measured it in. */
  Landmark
  ToImageUnit(Landmark point) const;

  /** The continuous index of a point, which may lie outside. */
  Vector
  ToIndex(const Landmark & point, const std::string & role) const;

private:
  /** Why the pixel at an index can hold no point, or null. */
  const char *
  FindFault(const Vector & index, const Obstacle & obstacle) const;

  std::string
  Suggest(const Landmark & point, const Obstacle & obstacle) const;

  Geometry                 m_Geometry;
  WorkingFrame             m_Frame;
  std::string              m_Name;
  std::vector<std::string> m_Files;
  Image                    m_Mask;
  Options                  m_Options;
};

/** Runs `work`, and adds its time to the result's. */
template <typename TWork>
void
Time(Result & result, const char * stage, TWork && work)
{
  const auto start = std::chrono::steady_clock::now();
  work();
  result.seconds.emplace_back(stage, std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count());
}

/** The threads that a job uses. */
unsigned int
CountThreads(const Options & options);

} // namespace fmlbr::app

#endif

#ifndef fmlbr_vessel_Tuning_h
#define fmlbr_vessel_Tuning_h

// The tunable numbers of the way from grey levels to vessels. They are the same in 2D and 3D.
// A pixel is the finest spacing, and a contrast is the height of a vessel over the ground beside it.
namespace fmlbr::detail::tuning
{

// Tubularity.

/** Pixels to each side over which a 2D measurement is averaged along the vessel. A 2D section holds too few pixels to
 * beat the noise, and vessels are nearly straight over this length. */
inline constexpr float LineLength = 8.0F;

/** The share of the flux along the axis that counts against a tube. At 1 a ball has no strength, but nor has a fork. */
inline constexpr float BlobPenalty = 0.4F;

/** How many times a dip at a tube's middle counts against it. A sphere round two neighbours has flux too. */
inline constexpr float DipPenalty = 1.8F;

/** The power of the radius by which the strength falls, since a wide sphere also answers to a group of thin vessels. */
inline constexpr float WidthPower = 0.3F;

/** How many times stronger than the noise a vessel is. Few ridges of pure noise are as strong. */
inline constexpr float NoiseFactor = 3.0F;

/** The share of a main vessel's contrast that any resolved vessel has. It decides in images with next to no noise. In a
 * volume it is half as much on an even ground, and twice as much among tissues. */
inline constexpr float ContrastShare = 0.1F;

/** The share of an edge's height that a vessel beside it has. A fainter ridge is the edge's rim. */
inline constexpr float EdgeShare = 0.45F;

/** Radii up to this many pixels are always tried, since a thin branch may lead through a wide trunk. */
inline constexpr float UsualRadius = 10.0F;

/** How many times wider a vessel may grow away from where it was measured. */
inline constexpr float Widening = 1.35F;

// The lumen.

/** The quantile of a ring's levels that is taken for the ground. A high one is not drawn down by air on one side. */
inline constexpr float RingQuantile = 0.7F;

/** The quantile round a place that is taken for the ground's level, and for its noise. Vessels may fill the rest. */
inline constexpr float GroundQuantile = 0.3F;

/** In contrasts above the lumen: where bone, calcium and metal begin. */
inline constexpr float BrightMargin = 0.7F;

/** In contrasts: how far the lumen's level strays from that of the points. */
inline constexpr float LumenBand = 0.3F;

/** In standard deviations: how far the level of a tree's wide vessels strays. This lets fluorescence vary widely. */
inline constexpr float LumenSpread = 4.0F;

/** How many times the unevenness of the tissues round it a level must lie above them to be lumen, with or without a
 * ridge. */
inline constexpr float ClutterFactor = 2.0F;

/** In contrasts: the lowest that a mask's wall lies in a lumen as rough as fluorescence makes it. */
inline constexpr float LowestWall = 0.2F;

/** In radii: how far the grey levels may move a wall from where the rings put it. Few sections are less round. */
inline constexpr float Leeway = 0.35F;

/** In contrasts: how much a 2D wall is held to the radius of its stretch. A 2D section has only two samples of wall. */
inline constexpr float ShapeWeight = 0.6F;

/** In contrasts: what a 2D line pays to move by its radius, in search of walls. It then keeps out of side branches. */
inline constexpr float Stiffness = 3.0F;

/** In pixels: the radius from which the blur no longer lowers the level on the axis. */
inline constexpr float ResolvedRadius = 3.0F;

// Paths. Along the clearest tube the speed nears 1.

/** The speed where there is no vessel. A path goes round by about its inverse to avoid one pixel of nothing. */
inline constexpr float BackgroundSpeed = 0.007F;

/** The speed that the lumen's level gives by itself, which takes a path through junctions and aneurysms. */
inline constexpr float LumenSpeed = 0.4F;

/** The evidence at which the speed levels off, so that a strong vessel does not draw paths out of a faint one. */
inline constexpr float Saturation = 1.5F;

/** How many times slower a path is in what is as bright as bone. It is no bar, since a trunk may be that bright. */
inline constexpr float BrightPenalty = 5.0F;

// Trees.

/** The evidence below which a point has no vessel under it. It is less than 1, so that a tree crosses faint spots. */
inline constexpr float FaintEvidence = 0.65F;

/** In pixels of clear vessel: what a tree with no root must be worth. Noise makes shorter ones. */
inline constexpr float TreeCost = 20.0F;

/** The tangent of the angle by which a link may turn from a vessel's axis. */
inline constexpr float LinkCone = 0.3F;

/** How many times wider than the neck before it a branch may be, among tissues that look like the lumen. */
inline constexpr float BranchWidening = 1.6F;

// Doubt.

/** In pixels: the length with no vessel under it from which a stretch is in doubt. Junctions make shorter ones. */
inline constexpr float DoubtfulLength = 8.0F;

/** The share by which the other polarity may be worse and still be as likely. For another route it is half as much. */
inline constexpr float TieMargin = 0.03F;

} // namespace fmlbr::detail::tuning

#endif

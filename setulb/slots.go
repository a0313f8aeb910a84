package setulb

// The kinds of bound, for nbd.
const (
	Unbounded  = 0
	LowerBound = 1
	BothBounds = 2
	UpperBound = 3
)

// The least lengths of the save arrays.
const (
	LsaveLen = 4
	IsaveLen = 44
	DsaveLen = 29
)

// Indices into lsave. Like those below, each is one less than the Fortran's.
const (
	LsaveProjected   = 0 // the start was moved into the box
	LsaveConstrained = 1 // some variable has a bound
	LsaveBoxed       = 2 // every variable has both
)

// Indices into isave.
const (
	IsaveCGProducts    = 20 // products with B so far, for the CG method
	IsaveTotalSegments = 21 // segments explored in all searches for a Cauchy point
	IsaveSkipped       = 25 // BFGS updates skipped
	IsaveHead          = 26 // the column of S and Y, from 1, that holds the oldest pair
	IsavePairs         = 27 // pairs in store
	IsaveIterations    = 29
	IsaveUpdates       = 30 // BFGS updates since the memory was last cleared
	IsaveSegments      = 32 // segments explored in this iteration
	IsaveEvaluations   = 33
	IsaveTrials        = 35 // evaluations in this iteration
	IsaveSubspace      = 36 // 0 if the subspace minimizer is in the box, 1 if not, -1 if none was sought
	IsaveFree          = 37 // free variables at the Cauchy point
	IsaveActive        = 38 // active bounds there
	IsaveLeaving       = 39 // n + 1 less the number of variables that left the free set
	IsaveEntering      = 40 // variables that entered it
)

// Indices into dsave. The times are in seconds, and stay 0 while iprint < 0.
const (
	DsaveTheta         = 0 // the scale of the BFGS matrix
	DsavePreviousF     = 1 // f where the line search began
	DsaveTolerance     = 2 // factr times DsaveEpsilon
	DsaveDirectionNorm = 3
	DsaveEpsilon       = 4 // the machine precision
	DsaveCauchyTime    = 6
	DsaveSubspaceTime  = 7
	DsaveSearchTime    = 8
	DsaveSlope         = 10 // along the direction, at the last point evaluated
	DsaveMaxStep       = 11
	DsaveProjGradNorm  = 12 // the largest magnitude in the projected gradient, at the last iterate
	DsaveStep          = 13
	DsaveFirstSlope    = 14 // along the direction, where the line search began
	DsaveDirectionSq   = 15 // DsaveDirectionNorm squared
	DsaveHullNorm      = 28 // for the nonsmooth methods, the result of the last hull test
)

// The slots that callers have no use for. The Fortran leaves the first seven empty.
const (
	isaveSignature = 16
	isaveN         = 17
	isaveM         = 18
	isavePhase     = 19
	isaveEnded     = 22
	isaveWalls     = 31
	isaveWallCause = 41

	isaveFile       = 23
	isaveBacktracks = 24
	isaveTail       = 28
	isaveInfo       = 34
	isaveSearch     = 42 // and the next

	lsaveUpdated = 3

	dsaveLap    = 5
	dsaveBegun  = 9
	dsaveSearch = 16 // and the rest
)

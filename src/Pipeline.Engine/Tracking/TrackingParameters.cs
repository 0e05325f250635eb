namespace Pipeline.Engine.Tracking;

/// <summary>
/// The constants of tracking, in the order in which a frame meets them. Distances are in object sizes, the root of a box's
/// area, and times are in seconds. Those that users may set are in <see cref="TrackingOptions"/>.
/// </summary>
internal sealed record TrackingParameters
{
    public static TrackingParameters Default { get; } = new();

    // Predicting: the Kalman filter's standard deviations. Those of a random walk are per root second.

    /// <summary>How fast a new object may be moving, each second.</summary>
    public double FirstSpeed { get; init; } = 2.5;

    /// <summary>How much a steady object's speed changes.</summary>
    public double Acceleration { get; init; } = 0.28;

    /// <summary>A squared error of more than this many variances makes the filter more agile.</summary>
    public double SurprisingAbove { get; init; } = 3.5;

    /// <summary>How fast that agility decays.</summary>
    public double AgilitySeconds { get; init; } = 2;

    /// <summary>How fast a new object's logarithmic size may be changing, as when it comes nearer.</summary>
    public double FirstGrowth { get; init; } = 0.5;

    /// <summary>How much that rate changes.</summary>
    public double GrowthChange { get; init; } = 0.09;

    /// <summary>How much the size changes besides.</summary>
    public double LogSizeChange { get; init; } = 0.11;

    // Locating

    /// <summary>The error of a tracker's clear sighting.</summary>
    public double SightingNoise { get; init; } = 0.04;

    /// <summary>How fast a tracker wanders off its object.</summary>
    public double TrackerDrift { get; init; } = 0.08;

    /// <summary>Multiplies both while the tracker is unsure.</summary>
    public double UnsureFactor { get; init; } = 2.2;

    /// <summary>Multiplies both behind another object or at the picture's edge.</summary>
    public double OccludedFactor { get; init; } = 5;

    /// <summary>A box is occluded when a nearer track covers this much of it.</summary>
    public float OccludedAboveShare { get; init; } = 0.3f;

    /// <summary>A box is at the edge when less than this much of it is in the picture.</summary>
    public float TruncatedBelowShare { get; init; } = 0.9f;

    /// <summary>A sighting further than this, plus three standard deviations, from the prediction is ignored.</summary>
    public float FarthestJump { get; init; } = 0.3f;

    /// <summary>How much of a tracker's change of size is taken over.</summary>
    public float TrackerSizeShare { get; init; } = 0.4f;

    // Matching

    /// <summary>A detection is crowded when this much of it lies on a stronger one of its class.</summary>
    public float CrowdedAboveShare { get; init; } = 0.3f;

    /// <summary>Two detections are one object, whatever their classes.</summary>
    public float DuplicateAboveIoU { get; init; } = 0.6f;

    /// <summary>A track reaches this far for a detection, plus three standard deviations.</summary>
    public float LeastReach { get; init; } = 0.35f;

    /// <summary>But no further than this.</summary>
    public float MostReach { get; init; } = 2.5f;

    /// <summary>A detection with this IoU is within reach anyway.</summary>
    public float NearAboveIoU { get; init; } = 0.3f;

    /// <summary>A detection with this IoU can match whatever its colours.</summary>
    public float CertainAboveIoU { get; init; } = 0.6f;

    /// <summary>The least IoU for a detection of another class.</summary>
    public float OtherClassIoU { get; init; } = 0.5f;

    /// <summary>The least IoU for a weak detection.</summary>
    public float WeakIoU { get; init; } = 0.4f;

    /// <summary>How far a weak detection's colours may be from the track's, from 0 to 1.</summary>
    public float MostWeakColorDistance { get; init; } = 0.27f;

    /// <summary>The least IoU for a manual target.</summary>
    public float ManualIoU { get; init; } = 0.2f;

    /// <summary>What a pair starts with, before its IoU is added and its costs are taken off.</summary>
    public float MatchCredit { get; init; } = 1.2f;

    /// <summary>The cost of a detection at the end of the reach.</summary>
    public float DistanceCost { get; init; } = 0.8f;

    /// <summary>The cost of having no colour in common.</summary>
    public float ColorCost { get; init; } = 3.5f;

    /// <summary>The cost of a score of 0.</summary>
    public float WeaknessCost { get; init; } = 0.3f;

    /// <summary>Scales a tentative track's gain, so that confirmed ones come first.</summary>
    public float TentativeWeight { get; init; } = 0.6f;

    /// <summary>Scales a hidden track's gain.</summary>
    public float HiddenWeight { get; init; } = 0.9f;

    /// <summary>How fast a track's colours follow its detections.</summary>
    public double ColorMemorySeconds { get; init; } = 1;

    // Correcting

    /// <summary>The error of a clear detection's centre.</summary>
    public double DetectorNoise { get; init; } = 0.07;

    /// <summary>The error of its logarithmic size.</summary>
    public double LogSizeNoise { get; init; } = 0.1;

    /// <summary>Adds variance to a detection of the wrong shape, for each squared logarithm of the misfit.</summary>
    public double MisfitNoise { get; init; } = 14;

    /// <summary>Adds variance to a detection with a score of 0.</summary>
    public double WeaknessNoise { get; init; } = 2;

    /// <summary>How much of a change in both width and height is taken as real, for each second without a detection.</summary>
    public double SizeSlip { get; init; } = 1.2;

    /// <summary>A tracker that is further from the corrected box is started again.</summary>
    public float RestartBelowIoU { get; init; } = 0.5f;

    // Starting and confirming. A share says where a score lies between the start score and 1.

    /// <summary>A detection that holds this much of two missed tracks is a box round both, and starts none.</summary>
    public float GroupedAboveShare { get; init; } = 0.6f;

    /// <summary>A model's score that confirms a track at once.</summary>
    public float SureShare { get; init; } = 0.42f;

    /// <summary>The mean score that confirms a track which has never moved.</summary>
    public float StillShare { get; init; } = 0.18f;

    /// <summary>How far a track must be detected from its first place to have moved.</summary>
    public float MovedAbove { get; init; } = 0.5f;

    /// <summary>
    /// This many strong detections confirm a fast track, with their time counted in full: it will soon be gone.
    /// </summary>
    public int FastDetections { get; init; } = 3;

    /// <summary>The speed of such a track, each second.</summary>
    public float FastAbove { get; init; } = 3;

    /// <summary>A detection that scores less counts nothing towards confirming, however long it lasts.</summary>
    public float LeastConfirmingScore { get; init; } = 0.15f;

    /// <summary>What the time of crowded detections counts towards confirming.</summary>
    public float CrowdedWorth { get; init; } = 0.25f;

    /// <summary>A track that neither moves nor scores well for this long is clutter.</summary>
    public double ClutterAfterSeconds { get; init; } = 2;

    /// <summary>Clutter is forgotten when it has not been detected for this long.</summary>
    public double ClutterKeptSeconds { get; init; } = 30;

    // Hiding and ending

    /// <summary>How long a track stays active after its tracker has lost it.</summary>
    public double CoastSeconds { get; init; } = 0.5;

    /// <summary>How long it stays active after its last detection, once the detector misses it.</summary>
    public double MissedSeconds { get; init; } = 0.2;

    /// <summary>The same while it is occluded, or its tracker is sure.</summary>
    public double ExplainedMissedSeconds { get; init; } = 0.75;

    /// <summary>A new track may miss detections for at most this share of its age.</summary>
    public double MissedShareOfAge { get; init; } = 0.6;

    /// <summary>The same for a tentative track, which then ends.</summary>
    public double TentativeMissedShareOfAge { get; init; } = 0.25;

    /// <summary>A track whose place has a larger standard deviation is hidden.</summary>
    public float MostSpread { get; init; } = 0.5f;

    /// <summary>A track has left when its part in the picture is this share of what it was when detected.</summary>
    public float GoneBelowShare { get; init; } = 0.7f;

    /// <summary>The same once the detector has missed it.</summary>
    public float AtEdgeBelowShare { get; init; } = 0.95f;

    /// <summary>A box has stayed in its place.</summary>
    public float SamePlaceIoU { get; init; } = 0.6f;

    /// <summary>How long an object must be detected in one place to be parked.</summary>
    public double SettlingSeconds { get; init; } = 2;

    /// <summary>While its detector is down, a track leaves its zones after this long undetected.</summary>
    public double UnverifiedSeconds { get; init; } = 10;

    /// <summary>And it ends after this long, as does a track in a picture that stays dark or covered.</summary>
    public double AbandonedSeconds { get; init; } = 60;

    // Asking for detections, with every: auto

    /// <summary>The shortest time between two detections of a track. A new one waits no longer than its age.</summary>
    public double TentativeSeconds { get; init; } = 0.06;

    /// <summary>The time for a track that is occluded, missed, near a line, or that its tracker is unsure of.</summary>
    public double UnsureSeconds { get; init; } = 0.19;

    /// <summary>The time for a track that has just been hidden.</summary>
    public double HiddenCheckSeconds { get; init; } = 0.3;

    /// <summary>The time for any other. A parked one waits for as long as it has stood.</summary>
    public double SteadySeconds { get; init; } = 1;

    /// <summary>A fast track is detected each time that it has moved this far.</summary>
    public double TravelBetweenChecks { get; init; } = 0.45;

    /// <summary>How many standard deviations of a track's place its crop allows for.</summary>
    public float CropSpreads { get; init; } = 1.5f;

    /// <summary>A detection with this share of the start score gets a closer view, if it was seen too small.</summary>
    public float HintShare { get; init; } = 0.2f;

    /// <summary>How urgent that is; a track that has just become due has 1.</summary>
    public double HintUrgency { get; init; } = 2;

    /// <summary>When it is given up.</summary>
    public double HintKeptSeconds { get; init; } = 1;
}

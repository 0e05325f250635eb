using System.Numerics;
using Pipeline.Abstractions;

namespace Pipeline.Engine.Tracking;

/// <summary>Whether a box is at a counting line, or would reach one if it moved by <paramref name="step"/> pixels.</summary>
internal delegate bool LineProximity(Box box, Vector2 step, in Frame frame);

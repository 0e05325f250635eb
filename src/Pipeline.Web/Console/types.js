// The API's replies, as far as the console reads them. /api/v1/openapi.json has them in full.

/**
 * @typedef {number[]} Point [x, y] from 0 to 1
 * @typedef {{ x: number, y: number, w: number, h: number }} Box
 * @typedef {{ id: number, state: string, class: string, confidence: number, score?: number | null, box: Box, manual: boolean }} Track
 * @typedef {{ sequence: number, width: number, height: number, tracks: Track[] }} Frame
 * @typedef {{ patch: string, filter: string, response: string }} Inspection
 */

/**
 * @typedef {object} Camera
 * @property {string} name
 * @property {string | null} node
 * @property {"starting" | "up" | "down" | "ended"} state
 * @property {string | null} reason
 * @property {string} since
 * @property {"steady" | "moving" | "obscured" | "turnedAway"} view
 * @property {number} frameAgeSeconds
 * @property {number} tracks
 * @property {number} framesProcessed
 * @property {number} framesDropped
 * @property {number} restarts
 * @property {string} tracker
 * @property {string | null} detector
 * @property {string | null} detectorProblem
 * @property {number | null} detectionAgeSeconds
 * @property {{ name: string, points: Point[], occupancy: number }[]} zones
 * @property {{ name: string, from: Point, to: Point, direction: string }[]} lines
 * @property {{ name: string, points: Point[] }[]} masks
 */

/**
 * @typedef {{ centerError: number, overlap: number, precision: number }} Accuracy
 *
 * @typedef {object} TrackerFigures
 * @property {string} name
 * @property {string} role
 * @property {number | null} confidence
 * @property {number | null} seconds
 * @property {number} tracksLost
 * @property {Accuracy | null} againstTruth
 * @property {Accuracy | null} againstDetector
 */

/**
 * @typedef {object} CameraDetail
 * @property {Camera} camera
 * @property {{ stage: string, seconds: number }[]} stages
 * @property {TrackerFigures[]} trackers
 * @property {{ message: string, time: string } | null} lastFault
 */

/**
 * @typedef {object} CameraEvent
 * @property {string} id
 * @property {string} time
 * @property {string} camera
 * @property {string} type
 * @property {boolean} hasSnapshot
 * @property {number} [trackId]
 * @property {string} [class]
 * @property {number} [confidence]
 * @property {number} [score]
 * @property {string} [zone]
 * @property {number} [occupancy]
 * @property {string} [line]
 * @property {string} [direction]
 * @property {number} [durationSeconds]
 * @property {string} [reason]
 * @property {string} [alert]
 */

/**
 * @typedef {object} Visit
 * @property {string} id
 * @property {string} camera
 * @property {number} trackId
 * @property {string | null} class
 * @property {number | null} score
 * @property {string} start
 * @property {string | null} end
 * @property {number} durationSeconds
 * @property {string[]} zones
 * @property {{ line: string, direction: string }[]} lines
 * @property {string[]} alerts
 * @property {boolean} hasPicture
 *
 * @typedef {Box & { time: string }} PathPoint
 * @typedef {{ width: number | null, height: number | null, path: PathPoint[] }} Trace
 * @typedef {Visit & Trace & { newer: string | null, older: string | null }} VisitDetail
 *
 * @typedef {object} Clip
 * @property {string} start
 * @property {number} durationSeconds
 * @property {number} frames
 * @property {string} mimeType
 * @property {string} codec
 * @property {boolean} isComplete
 */

/**
 * @typedef {{ start: string, end: string }} Bucket
 *
 * @typedef {object} CountSeries
 * @property {string} camera
 * @property {string} type
 * @property {string | null} line
 * @property {string | null} direction
 * @property {string | null} zone
 * @property {string | null} class
 * @property {number} total
 * @property {number[]} counts
 *
 * @typedef {{ timeZone: string, interval: string, buckets: Bucket[], series: CountSeries[] }} Counts
 * @typedef {{ columns: number, rows: number, cells: number[] }} HeatMap
 */

/**
 * @typedef {object} Alert
 * @property {string} name
 * @property {boolean} armed
 * @property {boolean} inSchedule
 * @property {string[]} cameras
 * @property {string[]} zones
 * @property {string[]} lines
 * @property {string} direction
 * @property {string[]} classes
 * @property {number} minScore
 * @property {number} insideSeconds
 * @property {string[]} schedule
 * @property {number} cooldownSeconds
 */

/**
 * @typedef {{ events: CameraEvent[], next: string | null }} EventPage
 * @typedef {{ id: string, problem: string | null, backlog: number, delivered: number, rejected: number, lost: number }} Delivery
 * @typedef {{ key: string, description: string, required: boolean, default: string }} PluginOption
 * @typedef {{ kind: string, name: string, description: string, options: PluginOption[] }} Plugin
 *
 * @typedef {object} Store
 * @property {string | null} problem
 * @property {number} stored
 * @property {number} waiting
 * @property {number} dropped
 * @property {number} upgradeBacklog
 * @property {number} bytes
 * @property {Delivery[]} sinks
 * @property {Delivery | null} postgres
 */

/**
 * @typedef {object} Status
 * @property {string} version
 * @property {string} time
 * @property {string} timeZone
 * @property {"viewer" | "operator"} role
 * @property {boolean} hasLogin
 * @property {boolean} loggedIn
 * @property {number} viewers
 * @property {string} host
 * @property {string | null} configProblem
 * @property {string[]} configWarnings
 * @property {string | null} clusterProblem
 * @property {Store} store
 * @property {{ problem: string | null, bytes: number, cameras: { camera: string, problem: string | null }[] }} clips
 */

export {};

#!/usr/bin/python3
"""A camera for tests: serves H.264 or H.265 (in MP4 or Matroska) in an endless real-time loop at rtsp://127.0.0.1:PORT/cam.

Prints the port once it listens. Timestamps keep rising across loops. It needs Debian's packages gir1.2-gst-rtsp-server-1.0,
python3-gi, gstreamer1.0-plugins-base, gstreamer1.0-plugins-good and gstreamer1.0-plugins-bad.
"""
import argparse
import os
import sys
from dataclasses import dataclass
from typing import Any

import gi  # type: ignore

gi.require_version("Gst", "1.0")
gi.require_version("GstRtsp", "1.0")
gi.require_version("GstRtspServer", "1.0")
from gi.repository import GLib, Gst, GstRtsp, GstRtspServer  # type: ignore  # noqa: E402

LOOPBACK = "127.0.0.1"


@dataclass
class Clip:
    """Encoded frames, each with its presentation and decoding time. Times are in nanoseconds."""

    caps: Any
    frames: list[tuple[bytes, int, int]]
    length: int


def load(path: str) -> Clip:
    demuxer = "matroskademux" if path.endswith(".mkv") else "qtdemux"
    pipeline = Gst.parse_launch(f"filesrc name=file ! {demuxer} ! video/x-h264;video/x-h265 ! appsink name=sink sync=false")
    pipeline.get_by_name("file").set_property("location", path)
    pipeline.set_state(Gst.State.PLAYING)
    caps, packets = None, []
    while sample := pipeline.get_by_name("sink").emit("try-pull-sample", 30 * Gst.SECOND):
        caps, buffer = sample.get_caps(), sample.get_buffer()
        packets.append((buffer.extract_dup(0, buffer.get_size()), buffer.pts))
    pipeline.set_state(Gst.State.NULL)
    if len(packets) < 2:
        sys.exit(f"no H.264 or H.265 video in {path}")
    order = sorted(pts for _, pts in packets)
    reordering = max(dts - pts for dts, (_, pts) in zip(order, packets))
    frames = [(data, pts - order[0] + reordering, dts - order[0]) for dts, (data, pts) in zip(order, packets)]
    return Clip(caps, frames, (order[-1] - order[0]) * len(order) // (len(order) - 1))


def play(_factory: Any, media: Any, clip: Clip) -> None:
    sent = 0

    def push(source: Any, _size: int) -> None:
        nonlocal sent
        lap, index = divmod(sent, len(clip.frames))
        data, pts, dts = clip.frames[index]
        buffer = Gst.Buffer.new_wrapped(data)
        buffer.pts, buffer.dts = pts + lap * clip.length, dts + lap * clip.length
        sent += 1
        source.emit("push-buffer", buffer)

    source = media.get_element().get_by_name("source")
    source.set_property("caps", clip.caps)
    source.connect("need-data", push)


def require_password(server: Any, factory: Any, user: str, password: str, digest: bool) -> None:
    token = GstRtspServer.RTSPToken()
    token.set_string("media.factory.role", "viewer")
    auth = GstRtspServer.RTSPAuth()
    if digest:
        auth.set_supported_methods(GstRtsp.RTSPAuthMethod.DIGEST)
        auth.add_digest(user, password, token)
    else:
        auth.add_basic(GstRtspServer.RTSPAuth.make_basic(user, password), token)
    server.set_auth(auth)
    permissions = GstRtspServer.RTSPPermissions()
    for name in ("media.factory.access", "media.factory.construct"):
        permissions.add_permission_for_role("viewer", name, True)
    factory.set_permissions(permissions)


def use_udp(factory: Any) -> None:
    # Without a pool of addresses, the server would open its UDP ports on every interface.
    pool = GstRtspServer.RTSPAddressPool()
    pool.add_range(LOOPBACK, LOOPBACK, 20000, 29999, 0)
    factory.set_address_pool(pool)
    factory.set_protocols(GstRtsp.RTSPLowerTrans.UDP)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("video")
    parser.add_argument("--port", default="0", help="0 takes any free port")
    parser.add_argument("--user")
    parser.add_argument("--password")
    parser.add_argument("--digest", action="store_true", help="ask for digest authentication, not basic")
    parser.add_argument("--udp", action="store_true", help="send over UDP, and refuse TCP")
    options = parser.parse_args()

    Gst.init(None)
    clip = load(options.video)
    payloader = "rtph265pay" if "video/x-h265" in clip.caps.to_string() else "rtph264pay"
    factory = GstRtspServer.RTSPMediaFactory()
    factory.set_launch(f"( appsrc name=source format=time ! {payloader} name=pay0 pt=96 config-interval=-1 )")
    factory.set_protocols(GstRtsp.RTSPLowerTrans.TCP)
    factory.connect("media-configure", play, clip)
    server = GstRtspServer.RTSPServer(address=LOOPBACK, service=options.port)
    server.set_backlog(64)
    if options.udp:
        use_udp(factory)
    if options.password is not None:
        require_password(server, factory, options.user, options.password, options.digest)
    server.get_mount_points().add_factory("/cam", factory)
    if not server.attach(None):
        sys.exit(f"cannot listen on {LOOPBACK}:{options.port}")

    # A test run that is killed must not leave its cameras behind.
    loop, parent = GLib.MainLoop(), os.getppid()
    GLib.timeout_add_seconds(2, lambda: os.getppid() == parent or loop.quit())
    print(server.get_bound_port(), flush=True)
    loop.run()


if __name__ == "__main__":
    main()

CREATE TABLE public.cfltrack_event_extras (
    seq bigint NOT NULL,
    origin text,
    origin_seq bigint,
    may_repeat boolean,
    trace bytea,
    crop bytea
);
ALTER TABLE ONLY public.cfltrack_event_extras ALTER COLUMN crop SET STORAGE EXTERNAL;
CREATE TABLE public.cfltrack_event_keys (
    seq bigint NOT NULL,
    time_ms bigint NOT NULL,
    visit bigint,
    track_id bigint,
    zone text,
    line text,
    direction text,
    alert text
);
CREATE TABLE public.cfltrack_events (
    seq bigint NOT NULL,
    id uuid NOT NULL,
    time_ms bigint NOT NULL,
    camera text,
    type text,
    class text,
    json text NOT NULL,
    bytes integer NOT NULL,
    snapshot bytea
);
ALTER TABLE ONLY public.cfltrack_events ALTER COLUMN snapshot SET STORAGE EXTERNAL;
ALTER TABLE public.cfltrack_events ALTER COLUMN seq ADD GENERATED ALWAYS AS IDENTITY (
    SEQUENCE NAME public.cfltrack_events_seq_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1
);
CREATE TABLE public.cfltrack_history (
    id bigint NOT NULL,
    revision bigint NOT NULL,
    derived_seq bigint NOT NULL,
    deleted_ms bigint,
    count_bytes bigint NOT NULL,
    heat_bytes bigint NOT NULL
);
CREATE TABLE public.cfltrack_origins (
    id text NOT NULL,
    sent_seq bigint,
    running_after bigint,
    seen timestamp with time zone
);
CREATE TABLE public.cfltrack_store (
    version integer NOT NULL,
    bytes bigint NOT NULL
);
CREATE TABLE public.cfltrack_tallies (
    kind bigint NOT NULL,
    start_ms bigint NOT NULL,
    camera text NOT NULL,
    series text NOT NULL,
    origin text NOT NULL,
    bytes bigint NOT NULL,
    data bytea NOT NULL
);
CREATE TABLE public.cfltrack_visit_tags (
    seq bigint NOT NULL,
    tag text NOT NULL,
    time_ms bigint NOT NULL
);
CREATE TABLE public.cfltrack_visits (
    seq bigint NOT NULL,
    time_ms bigint NOT NULL,
    camera text,
    class text,
    track_id bigint NOT NULL,
    json text NOT NULL
);
INSERT INTO public.cfltrack_event_extras VALUES (4, '4a2463ff2811', 4, NULL, '\x8005e802cdccccccccccec3fa0c5aeddce33000000000000aa42000020410000c842', '\x01');
INSERT INTO public.cfltrack_event_extras VALUES (5, '4a2463ff2811', 5, NULL, NULL, NULL);
INSERT INTO public.cfltrack_event_extras VALUES (6, '4a2463ff2811', 6, NULL, NULL, NULL);
INSERT INTO public.cfltrack_event_extras VALUES (7, '4a2463ff2811', 7, NULL, NULL, NULL);
INSERT INTO public.cfltrack_event_extras VALUES (8, '4a2463ff2811', 8, NULL, '\x8005e802cdccccccccccec3fa0c5aeddce33000000000000aa42000020410000c842b817000096430000aa42000020410000c842', '\x02');
INSERT INTO public.cfltrack_event_keys VALUES (4, 1773480420000, 4, 2, NULL, NULL, NULL, NULL);
INSERT INTO public.cfltrack_event_keys VALUES (5, 1773480421000, 4, 2, NULL, 'in', 'forward', NULL);
INSERT INTO public.cfltrack_event_keys VALUES (6, 1773480421000, 4, 2, 'door', NULL, NULL, NULL);
INSERT INTO public.cfltrack_event_keys VALUES (7, 1773480421000, 4, 2, 'door', NULL, NULL, 'night');
INSERT INTO public.cfltrack_event_keys VALUES (8, 1773480423000, 4, 2, NULL, NULL, NULL, NULL);
INSERT INTO public.cfltrack_events OVERRIDING SYSTEM VALUE VALUES (4, '01a297ad-48e6-77bb-8b4b-520b899cce4a', 1773480420000, 'gate', 'track_started', 'person', '{"version":1,"id":"01a297ad-48e6-77bb-8b4b-520b899cce4a","time":"2026-03-14T09:27:00.000Z","camera":"gate","type":"track_started","epoch":0,"trackId":2,"class":"person","box":{"x":0,"y":85,"w":10,"h":100},"hasSnapshot":false}', 1160, NULL);
INSERT INTO public.cfltrack_events OVERRIDING SYSTEM VALUE VALUES (5, '01a297ad-4905-7cf2-b79f-a3f4f673e7fa', 1773480421000, 'gate', 'line_crossed', 'person', '{"version":1,"id":"01a297ad-4905-7cf2-b79f-a3f4f673e7fa","time":"2026-03-14T09:27:01.000Z","camera":"gate","type":"line_crossed","epoch":0,"trackId":2,"class":"person","box":{"x":100,"y":85,"w":10,"h":100},"line":"in","direction":"forward","hasSnapshot":false}', 1160, NULL);
INSERT INTO public.cfltrack_events OVERRIDING SYSTEM VALUE VALUES (6, '01a297ad-4905-7987-9386-8308c2748484', 1773480421000, 'gate', 'zone_entered', 'person', '{"version":1,"id":"01a297ad-4905-7987-9386-8308c2748484","time":"2026-03-14T09:27:01.000Z","camera":"gate","type":"zone_entered","epoch":0,"trackId":2,"class":"person","box":{"x":100,"y":85,"w":10,"h":100},"zone":"door","occupancy":1,"hasSnapshot":false}', 1154, NULL);
INSERT INTO public.cfltrack_events OVERRIDING SYSTEM VALUE VALUES (7, '01a297ad-4905-7060-a1ab-9d49497d5531', 1773480421000, 'gate', 'alert', 'person', '{"version":1,"id":"01a297ad-4905-7060-a1ab-9d49497d5531","time":"2026-03-14T09:27:01.000Z","camera":"gate","type":"alert","epoch":0,"trackId":2,"class":"person","box":{"x":100,"y":85,"w":10,"h":100},"zone":"door","alert":"night","hasSnapshot":false}', 1149, NULL);
INSERT INTO public.cfltrack_events OVERRIDING SYSTEM VALUE VALUES (8, '01a297ad-4905-7746-a9c1-143dc6c4543a', 1773480423000, 'gate', 'track_ended', 'person', '{"version":1,"id":"01a297ad-4905-7746-a9c1-143dc6c4543a","time":"2026-03-14T09:27:03.000Z","camera":"gate","type":"track_ended","epoch":0,"trackId":2,"class":"person","box":{"x":300,"y":85,"w":10,"h":100},"durationSeconds":2.5,"hasSnapshot":false}', 1200, NULL);
INSERT INTO public.cfltrack_history VALUES (1, 2, 8, 1773480363000, 672, 561);
INSERT INTO public.cfltrack_origins VALUES ('4a2463ff2811', 8, NULL, NULL);
INSERT INTO public.cfltrack_store VALUES (2, 5823);
INSERT INTO public.cfltrack_tallies VALUES (0, 1773446400000, 'gate', 'track_startedperson', '4a2463ff2811', 162, '\x2502');
INSERT INTO public.cfltrack_tallies VALUES (0, 1773446400000, 'gate', 'line_crossedinforwardperson', '4a2463ff2811', 178, '\x2502');
INSERT INTO public.cfltrack_tallies VALUES (1, 1773479700000, 'gate', 'person', '4a2463ff2811', 187, '\x800902010201020102010201020102010201020102010201020102010201020102010201020102010201020102010201020102010201020102010201020102');
INSERT INTO public.cfltrack_tallies VALUES (2, 1773446400000, 'gate', 'person', '4a2463ff2811', 187, '\x800902010201020102010201020102010201020102010201020102010201020102010201020102010201020102010201020102010201020102010201020102');
INSERT INTO public.cfltrack_tallies VALUES (3, 1772236800000, 'gate', 'person', '4a2463ff2811', 187, '\x800902010201020102010201020102010201020102010201020102010201020102010201020102010201020102010201020102010201020102010201020102');
INSERT INTO public.cfltrack_tallies VALUES (0, 1773446400000, 'gate', 'zone_entereddoorperson', '4a2463ff2811', 168, '\x2501');
INSERT INTO public.cfltrack_tallies VALUES (0, 1773446400000, 'gate', 'alertdoorpersonnight', '4a2463ff2811', 164, '\x2501');
INSERT INTO public.cfltrack_visit_tags VALUES (4, 'z:door', 1773480420000);
INSERT INTO public.cfltrack_visit_tags VALUES (4, 'a:night', 1773480420000);
INSERT INTO public.cfltrack_visit_tags VALUES (4, 'l::in', 1773480420000);
INSERT INTO public.cfltrack_visit_tags VALUES (4, 'l:forward:', 1773480420000);
INSERT INTO public.cfltrack_visit_tags VALUES (4, 'l:forward:in', 1773480420000);
INSERT INTO public.cfltrack_visits VALUES (4, 1773480420000, 'gate', 'person', 2, '{"sequence":4,"id":"01a297ad-48e6-77bb-8b4b-520b899cce4a","camera":"gate","trackId":2,"origin":"4a2463ff2811","originSequence":4,"startMs":1773480420000,"lastMs":1773480423000,"hasEnded":true,"durationSeconds":2.5,"class":"person","score":0.9,"zones":["door"],"lines":[{"line":"in","direction":"forward"}],"alerts":["night"],"pictureAt":8,"traceAt":8}');
SELECT pg_catalog.setval('public.cfltrack_events_seq_seq', 8, true);
ALTER TABLE ONLY public.cfltrack_event_extras
    ADD CONSTRAINT cfltrack_event_extras_pkey PRIMARY KEY (seq);
ALTER TABLE ONLY public.cfltrack_event_keys
    ADD CONSTRAINT cfltrack_event_keys_pkey PRIMARY KEY (seq);
ALTER TABLE ONLY public.cfltrack_events
    ADD CONSTRAINT cfltrack_events_id_key UNIQUE (id);
ALTER TABLE ONLY public.cfltrack_events
    ADD CONSTRAINT cfltrack_events_pkey PRIMARY KEY (seq);
ALTER TABLE ONLY public.cfltrack_history
    ADD CONSTRAINT cfltrack_history_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.cfltrack_origins
    ADD CONSTRAINT cfltrack_origins_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.cfltrack_store
    ADD CONSTRAINT cfltrack_store_pkey PRIMARY KEY (version);
ALTER TABLE ONLY public.cfltrack_tallies
    ADD CONSTRAINT cfltrack_tallies_pkey PRIMARY KEY (kind, start_ms, camera, series, origin);
ALTER TABLE ONLY public.cfltrack_visit_tags
    ADD CONSTRAINT cfltrack_visit_tags_pkey PRIMARY KEY (seq, tag);
ALTER TABLE ONLY public.cfltrack_visits
    ADD CONSTRAINT cfltrack_visits_pkey PRIMARY KEY (seq);
CREATE INDEX cfltrack_event_keys_by_alert ON public.cfltrack_event_keys USING btree (alert, time_ms, seq) WHERE (alert IS NOT NULL);
CREATE INDEX cfltrack_event_keys_by_direction ON public.cfltrack_event_keys USING btree (direction, time_ms, seq) WHERE (direction IS NOT NULL);
CREATE INDEX cfltrack_event_keys_by_line ON public.cfltrack_event_keys USING btree (line, time_ms, seq) WHERE (line IS NOT NULL);
CREATE INDEX cfltrack_event_keys_by_track_id ON public.cfltrack_event_keys USING btree (track_id, time_ms, seq) WHERE (track_id IS NOT NULL);
CREATE INDEX cfltrack_event_keys_by_zone ON public.cfltrack_event_keys USING btree (zone, time_ms, seq) WHERE (zone IS NOT NULL);
CREATE INDEX cfltrack_events_by_camera ON public.cfltrack_events USING btree (camera, time_ms, seq);
CREATE INDEX cfltrack_events_by_camera_type ON public.cfltrack_events USING btree (camera, type, time_ms, seq);
CREATE INDEX cfltrack_events_by_class ON public.cfltrack_events USING btree (class, time_ms, seq);
CREATE INDEX cfltrack_events_by_time ON public.cfltrack_events USING btree (time_ms, seq);
CREATE INDEX cfltrack_events_by_type ON public.cfltrack_events USING btree (type, time_ms, seq);
CREATE INDEX cfltrack_visit_tags_by_tag ON public.cfltrack_visit_tags USING btree (tag, time_ms, seq);
CREATE INDEX cfltrack_visits_by_camera ON public.cfltrack_visits USING btree (camera, time_ms, seq);
CREATE INDEX cfltrack_visits_by_class ON public.cfltrack_visits USING btree (class, time_ms, seq);
CREATE INDEX cfltrack_visits_by_time ON public.cfltrack_visits USING btree (time_ms, seq);
CREATE INDEX cfltrack_visits_by_track_id ON public.cfltrack_visits USING btree (track_id, time_ms, seq);

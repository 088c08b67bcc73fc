-- Format 1. A record is named 'profile/key' throughout. Times are UTC, as 2026-12-21T07:00:00Z.

CREATE TABLE batches (
    id INTEGER PRIMARY KEY,
    -- Random, so that a view can tell this batch from one of the same number in a restored ledger.
    token TEXT NOT NULL,
    at TEXT NOT NULL,
    who TEXT NOT NULL,
    why TEXT NOT NULL
);

CREATE TABLE revisions (
    id INTEGER PRIMARY KEY,
    record TEXT NOT NULL,
    batch INTEGER NOT NULL,
    -- Turtle, as kb/model/records/rdf.py writes it. NULL: the record was deleted.
    rdf TEXT
);
CREATE UNIQUE INDEX revisions_of_record ON revisions (record, batch);
CREATE INDEX revisions_of_batch ON revisions (batch);

CREATE TABLE records (
    record TEXT PRIMARY KEY,
    head INTEGER NOT NULL,
    -- The revision that publication reads. It lags behind head while a change waits for review.
    published INTEGER NOT NULL,
    deleted INTEGER NOT NULL,
    -- Restricted or withdrawn on purpose, so that `load --publish` leaves it closed.
    withheld INTEGER NOT NULL,
    changed INTEGER NOT NULL
) WITHOUT ROWID;
CREATE INDEX records_by_change ON records (changed);
CREATE INDEX records_waiting ON records (record) WHERE head != published;
CREATE INDEX records_deleted ON records (changed) WHERE deleted;

-- Every link that any revision has had. A target '=text' stands for a value that is checked for duplicates.
CREATE TABLE links (
    source TEXT NOT NULL,
    predicate TEXT NOT NULL,
    target TEXT NOT NULL,
    current INTEGER NOT NULL,
    PRIMARY KEY (source, predicate, target)
) WITHOUT ROWID;
CREATE INDEX links_by_target ON links (target, predicate, current);

-- What finds a record besides its key. An authority keeps its former names here.
CREATE TABLE identities (
    profile TEXT NOT NULL,
    identity TEXT NOT NULL,
    record TEXT NOT NULL,
    PRIMARY KEY (profile, identity, record)
) WITHOUT ROWID;
CREATE INDEX identities_of_record ON identities (record);

CREATE TABLE redirects (
    record TEXT PRIMARY KEY,
    target TEXT NOT NULL
) WITHOUT ROWID;

-- What staff said or decided about a record, apart from its revisions. kb/ledger/notes.py has the kinds.
CREATE TABLE notes (
    record TEXT NOT NULL,
    batch INTEGER NOT NULL,
    kind TEXT NOT NULL,
    text TEXT NOT NULL,
    PRIMARY KEY (record, batch, kind)
) WITHOUT ROWID;
CREATE INDEX notes_by_kind ON notes (kind, batch);

-- When each record's public form appeared, changed or went. A NULL digest means that it went.
CREATE TABLE publication_log (
    id INTEGER PRIMARY KEY,
    record TEXT NOT NULL,
    at TEXT NOT NULL,
    digest TEXT,
    latest INTEGER NOT NULL
);
CREATE UNIQUE INDEX latest_publications ON publication_log (record) WHERE latest;

-- What harvesters list: each work that has ever been public in a format. A change gives its row a new id,
-- and `at` never falls as ids rise.
CREATE TABLE harvest_log (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    record TEXT NOT NULL,
    format TEXT NOT NULL,
    profile TEXT NOT NULL,
    at TEXT NOT NULL,
    deleted INTEGER NOT NULL,
    UNIQUE (record, format)
);
CREATE INDEX harvest_by_format ON harvest_log (format);
CREATE INDEX harvest_by_profile ON harvest_log (profile, format);
CREATE INDEX harvest_by_time ON harvest_log (at);

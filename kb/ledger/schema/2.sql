-- What format 2 adds to format 1.

-- The codes that admins added or removed. A code's last row says how it stands.
CREATE TABLE codes (
    id INTEGER PRIMARY KEY,
    code TEXT NOT NULL,
    batch INTEGER NOT NULL,
    -- N-Triples. NULL: the code was removed.
    rdf TEXT
);

-- One row for each record that a batch touched, so that publishing can tell which others it affects.
CREATE TABLE changed_properties (
    batch INTEGER NOT NULL,
    record TEXT NOT NULL,
    -- IRIs, separated by spaces, at any depth of the record. NULL: the record was created or deleted.
    properties TEXT,
    PRIMARY KEY (batch, record)
) WITHOUT ROWID;

CREATE INDEX publications_by_record ON publication_log (record, id);

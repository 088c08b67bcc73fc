-- Times are seconds since 1970.

CREATE TABLE IF NOT EXISTS users (
    name TEXT PRIMARY KEY COLLATE NOCASE,
    role TEXT NOT NULL,
    -- Argon2id.
    password TEXT NOT NULL
);

-- Browsers' sessions, and scripts' tokens. Only a digest of each secret is kept.
CREATE TABLE IF NOT EXISTS passes (
    digest TEXT PRIMARY KEY,
    user TEXT NOT NULL REFERENCES users ON DELETE CASCADE,
    is_token INTEGER NOT NULL,
    label TEXT NOT NULL,
    issued REAL NOT NULL,
    used REAL NOT NULL,
    expires REAL NOT NULL
);

-- Recent logins that failed, or are still being checked.
CREATE TABLE IF NOT EXISTS attempts (
    name TEXT NOT NULL COLLATE NOCASE,
    address TEXT NOT NULL,
    at REAL NOT NULL
);

-- Users who may not log in for now. They keep their password and their role.
CREATE TABLE IF NOT EXISTS suspensions (
    user TEXT PRIMARY KEY COLLATE NOCASE REFERENCES users ON DELETE CASCADE
);

ALTER TABLE assignments
    -- The lab's weight in the course, and the least score that passes it.
    ADD COLUMN points           double precision NOT NULL DEFAULT 10 CHECK (points >= 0),
    ADD COLUMN pass_mark        double precision NOT NULL DEFAULT 0 CHECK (pass_mark BETWEEN 0 AND 1),
    ADD COLUMN requires_defence boolean NOT NULL DEFAULT false,
    -- Labs are listed by position, then by id.
    ADD COLUMN position         integer NOT NULL DEFAULT 0;

-- NULL is the assignment's own time.
ALTER TABLE assignment_groups ADD COLUMN opens_at timestamptz, ADD COLUMN deadline timestamptz;

ALTER TABLE tasks
    -- Copies of the group's times, so that moving a student or deleting a group cannot make their work late.
    ADD COLUMN group_opens_at timestamptz,
    ADD COLUMN group_deadline timestamptz,
    -- A teacher's word on the whole lab, in place of what the attempts come to.
    ADD COLUMN given_score    double precision CHECK (given_score BETWEEN 0 AND 1),
    ADD COLUMN excused        boolean NOT NULL DEFAULT false,
    ADD COLUMN mark_comment   text NOT NULL DEFAULT '',
    ADD COLUMN defended_at    timestamptz,
    -- Derived with the score: it earns no points until the lab is defended.
    ADD COLUMN withheld       boolean NOT NULL DEFAULT false;

-- NULL is the usual ECTS scale.
ALTER TABLE courses ADD COLUMN grade_scale jsonb;

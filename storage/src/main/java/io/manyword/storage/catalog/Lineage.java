package io.manyword.storage.catalog;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * How a catalog entry relates to earlier ones.
 *
 * @param subject the id of the entry that the role refers to
 * @param firstName the name that the object was created under, or empty if it was never renamed
 * @param formerName the name that its last rename took from it, or empty
 * @param history its earlier layouts and sizes, in a form that only its kind reads, or empty
 */
public record Lineage(Role role, int subject, String firstName, String formerName, String history) {
    public static final Lineage NONE = new Lineage(Role.NONE, 0, "", "", "");

    static final int PARTS = 5;

    /** The catalog spells them by their names. */
    public enum Role {
        NONE,
        /** It is a part of the subject, such as an index, and goes with it. */
        PART,
        /** It is to take the subject's place, and starts empty. */
        CLEARS,
        /** It is to take the subject's place, with the subject's rows in another layout or size. */
        ALTERS,
        /** It has no data, and is to give the subject its name. */
        RENAMES;

        public boolean replaces() {
            return this == CLEARS || this == ALTERS;
        }

        public boolean isSuccession() {
            return replaces() || this == RENAMES;
        }
    }

    public Lineage as(Role newRole, int newSubject) {
        return new Lineage(newRole, newSubject, firstName, formerName, history);
    }

    public Lineage withHistory(String newHistory) {
        return new Lineage(role, subject, firstName, formerName, newHistory);
    }

    List<String> parts() {
        return equals(NONE)
                ? List.of()
                : List.of(role.name(), Integer.toString(subject), firstName, formerName, history);
    }

    /** Null if the parts are not those of a lineage. */
    static @Nullable Lineage of(List<String> parts) {
        if (parts.size() != PARTS) {
            return parts.isEmpty() ? NONE : null;
        }
        try {
            return new Lineage(
                    Role.valueOf(parts.get(0)),
                    Integer.parseInt(parts.get(1)),
                    parts.get(2),
                    parts.get(3),
                    parts.get(4));
        } catch (IllegalArgumentException e) {
            return null;
        }
    }
}

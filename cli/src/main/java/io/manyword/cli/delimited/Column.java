package io.manyword.cli.delimited;

import io.manyword.cli.console.Messages;

/** A column's place, counting from 0, and its name as the header spells it. */
public record Column(int index, String name) {
    /** Its name or, if the header gives it none, one such as column_1. */
    public String title() {
        return name.isEmpty() ? "column_" + (index + 1) : name;
    }

    @Override
    public String toString() {
        return "column " + (index + 1) + " (" + Messages.quote(name) + ")";
    }
}

package io.manyword;

import io.manyword.layout.Cell;
import org.jspecify.annotations.Nullable;

/** Text whose UTF-8 form has at most {@link #capacity()} bytes. It is empty at first. */
public final class TextField extends VariableField {
    TextField(Place place, int capacity, @Nullable Cell cell) {
        super(place, "text", capacity, cell);
    }
}

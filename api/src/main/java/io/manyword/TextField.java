package io.manyword;

import io.manyword.layout.ValueSite;
import org.jspecify.annotations.Nullable;

/** Text whose UTF-8 form has at most {@link #capacity()} bytes. It is empty at first. */
public final class TextField extends VariableField {
    TextField(Place place, int capacity, @Nullable ValueSite site) {
        super(place, "text", capacity, site);
    }
}

package io.manyword;

import io.manyword.layout.ValueSite;
import org.jspecify.annotations.Nullable;

/** Up to {@link #capacity()} bytes, which read back with the length that was stored. It is empty at first. */
public final class BytesField extends VariableField {
    BytesField(Place place, int capacity, @Nullable ValueSite site) {
        super(place, "bytes", capacity, site);
    }
}

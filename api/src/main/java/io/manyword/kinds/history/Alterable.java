package io.manyword.kinds.history;

import io.manyword.storage.catalog.Definition;
import io.manyword.storage.catalog.ObjectKind;

/** A kind whose layout can be altered. Its objects may be joined with any layout and size that they have had. */
public interface Alterable extends ObjectKind {
    /** Whether {@link Definition#size} counts rows, and can grow. */
    default boolean isResizable() {
        return true;
    }

    @Override
    default boolean hasHadLayout(Definition stored, String layout) {
        return History.of(stored).find(layout) != null;
    }

    @Override
    default boolean hasHadSize(Definition stored, String size) {
        return History.of(stored).earlierSizes().contains(size);
    }

    @Override
    default String layoutRemedy() {
        return " To change the stored one, use Store.alter or \"manyword alter\".";
    }

    @Override
    default String sizeRemedy() {
        return isResizable() ? " To enlarge it, use Store.resize or \"manyword alter --size\"." : "";
    }
}

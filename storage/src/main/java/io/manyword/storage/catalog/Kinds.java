package io.manyword.storage.catalog;

import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/** The kinds of object that a store can hold. */
public final class Kinds {
    /** An object of a kind that is not listed keeps its name and its room. */
    private record Unknown(String title) implements ObjectKind {
        @Override
        public long bytes(StoreContents store, Definition definition, long recordedBytes) {
            return recordedBytes;
        }
    }

    private final Map<String, ObjectKind> byName;

    public Kinds(List<ObjectKind> kinds) {
        byName = kinds.stream().collect(Collectors.toUnmodifiableMap(ObjectKind::title, kind -> kind));
    }

    public ObjectKind of(Definition definition) {
        ObjectKind kind = byName.get(definition.kind());
        return kind != null ? kind : new Unknown(definition.kind());
    }
}

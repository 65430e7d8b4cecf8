package io.manyword.storage.catalog;

import io.manyword.memory.DamagedRegionException;
import java.util.Arrays;

/** The body of a journal record that defines a named object: its id, its data's size or -1 if dropped, its words. */
public final class CatalogRecords {
    private static final int ID = 0;
    private static final int BYTES = 1;
    private static final int DEFINITION = 2;
    private static final long DROPPED = -1;

    public record Defined(int id, boolean dropped, long bytes, Definition definition) {}

    private CatalogRecords() {}

    public static long[] encode(Catalog.Entry entry, boolean dropped) {
        long[] definition = entry.definition().encode();
        long[] body = new long[DEFINITION + definition.length];
        body[ID] = entry.id();
        body[BYTES] = dropped ? DROPPED : entry.bytes();
        System.arraycopy(definition, 0, body, DEFINITION, definition.length);
        return body;
    }

    /** The body of the record that says that a succession has taken effect. */
    public static long[] encodeSwitch(Catalog catalog, Catalog.Entry succession) {
        return new long[] {succession.id(), catalog.successions.position(succession)};
    }

    public static Defined decode(long[] body, int words) {
        Definition definition = Definition.decode(Arrays.copyOfRange(body, DEFINITION, words));
        if (definition == null) {
            throw new DamagedRegionException("a journal record with a broken definition, of the object", body[ID]);
        }
        return new Defined((int) body[ID], body[BYTES] == DROPPED, body[BYTES], definition);
    }
}

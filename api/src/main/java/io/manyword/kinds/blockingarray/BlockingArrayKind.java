package io.manyword.kinds.blockingarray;

import io.manyword.engine.heap.Heap;
import io.manyword.engine.owned.Ownership;
import io.manyword.engine.owned.WordRows;
import io.manyword.engine.rmr.Hall;
import io.manyword.engine.rows.FlatRowArray;
import io.manyword.engine.rows.RowAddress;
import io.manyword.engine.rows.RowArray;
import io.manyword.engine.rows.RowFormat;
import io.manyword.kinds.seats.Seats;
import io.manyword.kinds.shared.IndexedDecoder;
import io.manyword.storage.OpenStore;
import io.manyword.storage.catalog.Catalog;
import io.manyword.storage.catalog.Definition;
import io.manyword.storage.catalog.ObjectKind;
import io.manyword.storage.catalog.RowDecoder;
import io.manyword.storage.catalog.StoreContents;
import io.manyword.storage.clients.Connection;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.agrona.BitUtil;

/**
 * A row of one word for each index, then the seats, then who owns which word. Copies keep the rows and leave the rest
 * as zeros: every seat is free there, and no word is owned.
 */
public enum BlockingArrayKind implements ObjectKind {
    INSTANCE;

    private static final long MAX_LENGTH = 1 << 24;
    private static final Pattern SIZE = Pattern.compile("length=(\\d+) maxIndexes=(\\d+) participants=(\\d+)");
    private static final String REMEDY = "Its words can still be read. Copy them into an array of another name,"
            + " or restore a snapshot of the store, in which this array works again.";

    private record Shape(long length, int maxIndexes, int participants) {
        Shape {
            if (length < 1 || length > MAX_LENGTH) {
                throw new IllegalArgumentException(
                        "A blocking array has from 1 to " + MAX_LENGTH + " words, not " + length + ".");
            }
            if (maxIndexes < 1 || maxIndexes > Ownership.MAX_INDEXES) {
                throw new IllegalArgumentException("A blocking array's maxIndexes must be from 1 to "
                        + Ownership.MAX_INDEXES + ", but is " + maxIndexes + ".");
            }
            Hall.checkSeats(participants);
        }

        String size() {
            return "length=" + length + " maxIndexes=" + maxIndexes + " participants=" + participants;
        }

        long seatsStart() {
            return BitUtil.align(length * RowFormat.bytes(1), Heap.LINE_BYTES);
        }

        long ownershipStart() {
            return seatsStart() + Seats.bytes(participants);
        }

        long bytes() {
            return ownershipStart() + Ownership.bytes(length, maxIndexes, participants);
        }
    }

    /**
     * The size as the array's definition spells it.
     *
     * @throws IllegalArgumentException if an argument is beyond its limit
     */
    public static String size(long length, int maxIndexes, int participants) {
        return new Shape(length, maxIndexes, participants).size();
    }

    public static WordRows rowsOf(Catalog.Entry entry, Connection client, Runnable checkNotDropped) {
        return new WordRows(
                client.attempt(), client.backOff(), entry.offset(), RowAddress.of(entry.id(), 0, 0), checkNotDropped);
    }

    public static Ownership ownershipOf(StoreContents store, Catalog.Entry entry) {
        Shape shape = parse(entry.definition());
        return new Ownership(
                store.region,
                entry.offset() + shape.ownershipStart(),
                shape.length,
                shape.maxIndexes,
                shape.participants);
    }

    public static Seats seatsOf(OpenStore store, Catalog.Entry entry, Ownership ownership) {
        Shape shape = parse(entry.definition());
        return new Seats(
                store,
                entry.definition(),
                entry.offset() + shape.seatsStart(),
                shape.participants,
                ownership::isEngaged,
                REMEDY);
    }

    @Override
    public String title() {
        return "blocking array";
    }

    @Override
    public long bytes(StoreContents store, Definition definition, long recordedBytes) {
        return parse(definition).bytes();
    }

    @Override
    public List<RowArray> arrays(StoreContents store, Catalog.Entry entry) {
        return List.of(new FlatRowArray(entry.offset(), 1, parse(entry.definition()).length));
    }

    @Override
    public RowDecoder decoder(Definition definition) {
        return new IndexedDecoder("value:long");
    }

    private static Shape parse(Definition definition) {
        Matcher size = SIZE.matcher(definition.size());
        if (!size.matches()) {
            throw new IllegalArgumentException("\"" + definition.size() + "\" is not the size of a blocking array.");
        }
        return new Shape(
                Long.parseLong(size.group(1)), Integer.parseInt(size.group(2)), Integer.parseInt(size.group(3)));
    }
}

package io.manyword.kinds.multiwriter;

import io.manyword.engine.heap.Heap;
import io.manyword.engine.multiwriter.MultiWriterBlock;
import io.manyword.engine.multiwriter.OneToManyBlock;
import io.manyword.engine.multiwriter.OneToOneBlock;
import io.manyword.engine.multiwriter.Shape;
import io.manyword.layout.RowShape;
import io.manyword.storage.catalog.Catalog;
import io.manyword.storage.catalog.Definition;
import io.manyword.storage.catalog.ObjectKind;
import io.manyword.storage.catalog.StoreContents;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.agrona.BitUtil;

/** The seats of the writers and the readers, and then the protocol's block. Copies leave it as zeros. */
public enum MultiWriterKind implements ObjectKind {
    INSTANCE;

    private static final Pattern SIZE = Pattern.compile("writers=(\\d+) readers=(\\d+) protocol=(\\w+)");
    private static final String ONE_TO_MANY = "ONE_TO_MANY";

    public static String size(Shape shape, String protocol) {
        return "writers=" + shape.writers() + " readers=" + shape.readers() + " protocol=" + protocol;
    }

    public static MultiWriterBlock blockOf(StoreContents store, Catalog.Entry entry) {
        Shape shape = shape(entry.definition());
        long offset = entry.offset() + seatBytes(shape);
        return isOneToMany(entry.definition())
                ? new OneToManyBlock(store.region, offset, shape)
                : new OneToOneBlock(store.region, offset, shape);
    }

    @Override
    public String title() {
        return "multi-writer register";
    }

    @Override
    public long bytes(StoreContents store, Definition definition, long recordedBytes) {
        Shape shape = shape(definition);
        return seatBytes(shape) + (isOneToMany(definition) ? OneToManyBlock.bytes(shape) : OneToOneBlock.bytes(shape));
    }

    private static Shape shape(Definition definition) {
        Matcher size = SIZE.matcher(definition.size());
        if (!size.matches()) {
            throw new IllegalArgumentException(
                    "\"" + definition.size() + "\" is not the size of a multi-writer register.");
        }
        return new Shape(
                Integer.parseInt(size.group(1)),
                Integer.parseInt(size.group(2)),
                RowShape.parse(definition.layout()).words());
    }

    private static boolean isOneToMany(Definition definition) {
        return definition.size().endsWith(ONE_TO_MANY);
    }

    private static int seatBytes(Shape shape) {
        return BitUtil.align((shape.writers() + shape.readers()) * Long.BYTES, Heap.LINE_BYTES);
    }
}

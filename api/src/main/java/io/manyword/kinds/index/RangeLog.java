package io.manyword.kinds.index;

import io.manyword.kinds.index.KeyRange.Role;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The values that a cursor's range was narrowed by. An alter may change how the index encodes them while the cursor is under way.
 * It is reused, and then allocates nothing.
 */
final class RangeLog {
    enum Form {
        WHOLE,
        DOUBLE,
        UNSCALED,
        BYTES,
        OTHER
    }

    private static final class Item {
        Role role = Role.PREFIX;
        Form form = Form.WHOLE;

        /** The number's bits, or how many bytes there are. */
        long number;

        long[] bytes = new long[0];

        /** It is immutable. */
        @Nullable
        Object other;
    }

    private final List<Item> items = new ArrayList<>();
    private int count;

    void clear() {
        count = 0;
    }

    void add(Role role, Form form, long number, @Nullable Object other) {
        if (count == items.size()) {
            items.add(new Item());
        }
        Item item = items.get(count++);
        item.role = role;
        item.form = form;
        item.number = number;
        item.other = other;
    }

    void addBytes(Role role, long[] bytes, int length) {
        add(role, Form.BYTES, length, null);
        Item item = items.get(count - 1);
        if (item.bytes.length < bytes.length) {
            item.bytes = new long[bytes.length];
        }
        System.arraycopy(bytes, 0, item.bytes, 0, bytes.length);
    }

    /** The range must not log these calls. */
    void replay(KeyRange range) {
        for (int i = 0; i < count; i++) {
            Item item = items.get(i);
            switch (item.form) {
                case WHOLE -> range.narrow(item.role, item.number);
                case DOUBLE -> range.narrow(item.role, Double.longBitsToDouble(item.number));
                case UNSCALED -> range.narrowUnscaled(item.role, item.number);
                case BYTES -> range.narrowBytes(item.role, item.bytes, (int) item.number);
                case OTHER -> range.narrow(item.role, item.other);
            }
        }
    }
}

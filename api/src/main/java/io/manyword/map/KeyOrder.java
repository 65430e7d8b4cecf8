package io.manyword.map;

import java.math.BigDecimal;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;

/** The order that an index gives a table's keys, extended to the probes that no table can hold. */
record KeyOrder<K>(MapKeys<K> keys) implements Comparator<K> {
    @Override
    public int compare(K first, K second) {
        return compareProbes(keys.toProbe(first), keys.toProbe(second));
    }

    /** Both come from one {@link MapKeys}, or from its table. */
    static int compareProbes(Object first, Object second) {
        if (first instanceof Long number) {
            return number.compareTo((Long) second);
        } else if (first instanceof String text) {
            return compareCodePoints(text, (String) second);
        } else if (first instanceof byte[] bytes) {
            return Arrays.compareUnsigned(bytes, (byte[]) second);
        } else if (first instanceof Integer number) {
            return number.compareTo((Integer) second);
        } else if (first instanceof BigDecimal number) {
            return number.compareTo((BigDecimal) second);
        } else if (first instanceof Boolean flag) {
            return flag.compareTo((Boolean) second);
        }
        return compareParts((List<?>) first, (List<?>) second);
    }

    private static int compareParts(List<?> first, List<?> second) {
        for (int i = 0; i < first.size() && i < second.size(); i++) {
            int order = compareProbes(first.get(i), second.get(i));
            if (order != 0) {
                return order;
            }
        }
        return Integer.compare(first.size(), second.size());
    }

    /** UTF-8 sorts as code points do. {@link String#compareTo} would put an emoji before U+E000. */
    private static int compareCodePoints(String first, String second) {
        for (int at = 0; at < first.length() && at < second.length(); ) {
            int point = first.codePointAt(at);
            if (point != second.codePointAt(at)) {
                return Integer.compare(point, second.codePointAt(at));
            }
            at += Character.charCount(point);
        }
        return Integer.compare(first.length(), second.length());
    }
}

package io.manyword.memory;

import java.nio.ByteOrder;
import org.agrona.UnsafeApi;

/** The two ways to reach mapped words. Both read and write the same bytes. */
public enum Access {
    /** Works on every JVM. */
    VAR_HANDLE,
    /** Faster. It needs a {@code sun.misc.Unsafe} that prints no warning, or {@code jdk.internal.misc} opened to Agrona. */
    RAW;

    /** The system property that forbids raw access if it is {@code false}. */
    public static final String PROPERTY = "manyword.unsafe";

    static final String UNSAFE_CLASS = "sun.misc.Unsafe";

    private static final int FIRST_JAVA_THAT_WARNS = 24;

    /** The fastest access that this JVM allows. Asking prints no warning. */
    public static Access fastest() {
        return !"false".equalsIgnoreCase(System.getProperty(PROPERTY))
                        && ByteOrder.nativeOrder().equals(ByteOrder.LITTLE_ENDIAN)
                        && (hasQuietUnsafe() || isOpenToAgrona())
                ? RAW
                : VAR_HANDLE;
    }

    static boolean hasQuietUnsafe() {
        // The launcher's option --sun-misc-unsafe-memory-access sets this, from Java 23 on.
        String mode = System.getProperty("sun.misc.unsafe.memory.access");
        if (mode == null ? Runtime.version().feature() >= FIRST_JAVA_THAT_WARNS : !mode.equals("allow")) {
            return false;
        }
        try {
            Class.forName(UNSAFE_CLASS)
                    .getMethod("compareAndSwapLong", Object.class, long.class, long.class, long.class);
            return true;
        } catch (ReflectiveOperationException | SecurityException leftOutOfThisRuntime) {
            return false;
        }
    }

    private static boolean isOpenToAgrona() {
        return Object.class.getModule().isExported("jdk.internal.misc", UnsafeApi.class.getModule());
    }
}

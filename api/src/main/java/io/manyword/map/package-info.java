/** A keyed table as a {@link java.util.concurrent.ConcurrentMap}. Start at {@link io.manyword.map.MapView}. */
@NullMarked
package io.manyword.map;

import org.jspecify.annotations.NullMarked;

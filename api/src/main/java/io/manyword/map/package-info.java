/**
 * A keyed table as a {@link java.util.concurrent.ConcurrentMap}. Start at {@link io.manyword.map.MapView}, to which
 * {@link io.manyword.map.NavigableView} adds the order of an index.
 */
@NullMarked
package io.manyword.map;

import org.jspecify.annotations.NullMarked;

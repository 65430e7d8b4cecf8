/** What several kinds of object have in common. */
@NullMarked
package io.manyword.kinds.shared;

import org.jspecify.annotations.NullMarked;

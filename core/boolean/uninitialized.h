#pragma once

#include <memory>
#include <vector>

namespace mortise::kernel {

template <class T> struct NoInitAllocator : std::allocator<T> {
    template <class U> struct rebind {
        using other = NoInitAllocator<U>;
    };
    template <class U> void construct(U* /*place*/) {}
    template <class U, class... Arguments> void construct(U* place, Arguments&&... arguments) {
        std::construct_at(place, std::forward<Arguments>(arguments)...);
    }
};

/// A vector of plain data that resize() leaves untouched, so that the threads that fill a large
/// one also share the cost of its fresh pages.
template <class T> using Uninitialized = std::vector<T, NoInitAllocator<T>>;

} // namespace mortise::kernel

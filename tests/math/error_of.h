#pragma once

#include "mortise/math/error.h"

#include <string>

namespace mortise {

/// The message of the Error that `action` throws.
template <class Action> std::string error_of(const Action& action) {
    try {
        action();
    } catch (const Error& error) {
        return error.what();
    }
    return "no error";
}

} // namespace mortise

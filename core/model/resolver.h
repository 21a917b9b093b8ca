#pragma once

#include "mortise/model/database.h"

namespace mortise {

/// Finds objects in a database, and files beside it or in the working folder.
class DatabaseResolver : public Resolver {
public:
    explicit DatabaseResolver(const Database& database) : database_(database) {}

    PrimitivePtr primitive(std::string_view name) const override;
    std::string object_data(std::string_view name) const override;
    std::string file_data(std::string_view name, std::size_t size) const override;

private:
    const Database& database_;
};

/// The primitive with the sketch or the samples that it names, from the database or from a file
/// beside it; itself if it stands alone. Throws Error if they cannot be had.
PrimitivePtr resolve_references(const PrimitivePtr& primitive, const Database& database);

} // namespace mortise

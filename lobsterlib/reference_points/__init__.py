"""What one recruit yields and spawns (`per_recruit_models`), and the fishing mortalities
that are read from those curves (`curves`).
"""
